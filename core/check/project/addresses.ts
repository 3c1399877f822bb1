import { parse as parseEnv } from "dotenv";
import { parse as parseJsonc } from "jsonc-parser";
import { readPath } from "../../../scaffolds/runtime/mail/data.js";
import { readLeniently } from "../../host/detect/read-leniently.js";
import { becauseOf, ROUTES_PATH, reaches, routePath } from "../../host/detect/route-paths.js";
import { detectRouting, isNext, parseConfigFile, vercelTicks } from "../../host/detect/routing.js";
import { appSources } from "../../host/generate/wiring/sources.js";
import type { Host } from "../../host/host.js";
import { PROVIDER_FACTS } from "../../host/providers.js";
import { type Finding, lineAt } from "../finding.js";
import { hasMarketing, type Place, type Project, type ProjectRule } from "./project.js";

const WORKER_CONFIG = "workers/unsubscribe-worker/wrangler.jsonc";
const FILE_ROUTED = ["next", "next-pages", "sveltekit", "react-router"];
const LOCAL = /^(localhost|.*\.localhost|127(\.\d+){3}|\[::1\])$/;

/** The URLs that a variable holds here and in `.env.production`, and where each is set. */
function addressesIn({ root, env }: Project, key: string): { url: URL; place: Place; production: boolean }[] {
  const written = [".env.local", ".env", ".env.production"].map((file) => {
    const text = readLeniently(root, file);
    const offset = text.search(new RegExp(`^(export )?${key}\\b`, "m"));
    return { value: parseEnv(text)[key], place: { file, line: lineAt(text, offset) } };
  });
  const here = written.find(({ value }) => value === env[key])?.place ?? { file: ".env" };
  return [
    { value: env[key], place: here, production: env.NODE_ENV === "production" },
    ...written.slice(-1).map((entry) => ({ ...entry, production: true })),
  ].flatMap(({ value = "", ...rest }) => (URL.canParse(value) ? { url: new URL(value), ...rest } : []));
}

/** Whether this is the Worker of `bulk worker`. An app may itself be on workers.dev, and the Worker answers any path. */
function isWorker(root: string, { hostname, pathname }: URL): boolean {
  const config: unknown = parseJsonc(readLeniently(root, WORKER_CONFIG));
  if (hostname.endsWith(".workers.dev")) {
    const name = readPath(config, "name") ?? "unsubscribe-worker";
    return hostname.startsWith(`${name}.`) || !pathname.includes(ROUTES_PATH);
  }
  return [readPath(config, "routes"), readPath(config, "route")].flat().some((route) => {
    const pattern = readPath(route, "pattern") ?? route;
    if (typeof pattern !== "string") return false;
    const prefix = pattern.replace(/^https?:\/\/|\*$/g, "");
    return `${hostname}${pathname}`.startsWith(prefix.includes("/") ? prefix : `${prefix}/`);
  });
}

function rightUnsubscribeUrl(host: Host | undefined, origin: string): string {
  const framework = host?.manifest?.setup.send?.framework;
  return (
    origin +
    (host && framework
      ? routePath(detectRouting(host, framework), "unsubscribe")
      : `${ROUTES_PATH}/unsubscribe`)
  );
}

export const workerOptOuts: ProjectRule = (project) => {
  const { root, host, config } = project;
  if (!hasMarketing(config)) return [];
  const atWorker = (key: string): Place | undefined =>
    addressesIn(project, key).find(({ url }) => isWorker(root, url))?.place;
  const [links, list] = [atWorker("UNSUBSCRIBE_BASE_URL"), atWorker("SUPPRESSION_CHECK_URL")];
  const copy =
    "Get the unsubscribed addresses from the Worker's ?suppressed=1, and pass them to `email-automater suppress`.";
  const code = "worker-opt-outs";
  if (links) {
    const message =
      "UNSUBSCRIBE_BASE_URL is the Cloudflare Worker's address. Sequences read only the app's database, so they keep mailing people who unsubscribe there.";
    const hint = `Set it to ${rightUnsubscribeUrl(host, "https://YOUR-APP")}, for campaigns too. ${copy}`;
    return [{ severity: "error", code, ...links, message, hint }];
  }
  if (!list) return [];
  const message =
    "SUPPRESSION_CHECK_URL is the Cloudflare Worker's address. Campaigns skip people who unsubscribed there, but sequences don't.";
  return [
    {
      severity: "warning",
      code,
      ...list,
      message,
      hint: `${copy} Repeat that while mail with the Worker's links is in use.`,
    },
  ];
};

/** Whether the app's own code names this path, as a rewrite or a mount of its own would. */
function appServes(host: Host, framework: string, path: string): boolean {
  const bare = path.replace(/\/$/, "");
  const names = (text: string, wanted: string): boolean =>
    ['"', "'", "`"].some((quote) => text.includes(quote + wanted + quote));
  const configs = [
    readLeniently(host.root, "vercel.json"),
    isNext(framework) ? parseConfigFile(host, "next.config")?.text : "",
  ];
  if (
    configs.some((text = "") => text.includes("rewrites") && text.includes(ROUTES_PATH) && names(text, bare))
  )
    return true;
  const base = /^(.+)\/unsubscribe$/.exec(bare)?.[1];
  if (!base || base.endsWith(ROUTES_PATH) || FILE_ROUTED.includes(framework)) return false;
  return (appSources(host) ?? []).some(({ text }) => names(text, base) || names(text, `${base}/*`));
}

export const unsubscribeAddress: ProjectRule = (project) => {
  const { root, host, config } = project;
  const framework = host?.manifest?.setup.send?.framework;
  if (!host || !framework) return [];
  const routing = detectRouting(host, framework);
  const code = "unsubscribe-address";
  return addressesIn(project, "UNSUBSCRIBE_BASE_URL").flatMap(({ url, place, production }): Finding[] => {
    // An app that sends only campaigns may take its opt-outs anywhere.
    if (isWorker(root, url) || !(hasMarketing(config) || url.pathname.includes(ROUTES_PATH))) return [];
    if (
      url.hostname === "your-app" ||
      (production && (url.protocol !== "https:" || LOCAL.test(url.hostname)))
    ) {
      const message = `Unsubscribe links lead to ${url.origin}. Mailboxes need a public https address.`;
      const hint = `Set UNSUBSCRIBE_BASE_URL to ${rightUnsubscribeUrl(host, "https://YOUR-APP")}, with your app's address for YOUR-APP.`;
      return [{ severity: "error", code, ...place, message, hint }];
    }
    if (reaches(routing, "unsubscribe", url.pathname) || appServes(host, framework, url.pathname)) return [];
    const right = routePath(routing, "unsubscribe");
    // A reverse proxy may take a prefix off, and a server's own code may mount the handler anywhere.
    const mayWork =
      url.pathname.endsWith(right) ||
      (!FILE_ROUTED.includes(framework) &&
        routing.trailingSlash === undefined &&
        /\/unsubscribe\/?$/.test(url.pathname));
    const message = `UNSUBSCRIBE_BASE_URL has the path ${url.pathname}, but the route is at ${right}${becauseOf(routing)}. A one-click unsubscribe follows no redirect.`;
    const hint = `Set it to ${url.origin}${right}. If a proxy of yours maps one to the other, add "${code}" to check.ignore.`;
    return [{ severity: mayWork ? "warning" : "error", code, ...place, message, hint }];
  });
};

export const vercelCron: ProjectRule = ({ root, host }) => {
  const send = host?.manifest?.setup.send;
  if (!host || send?.backend !== "vercel") return [];
  const routing = detectRouting(host, send.framework);
  const { file, paths } = vercelTicks(host);
  if (paths.some((path) => reaches(routing, "tick", path.replace(/\?.*/, "")))) return [];
  const [wrong] = paths;
  const right = routePath(routing, "tick");
  const text = readLeniently(root, file);
  const fault = wrong
    ? `Vercel calls ${wrong}, but the tick route is at ${right}${becauseOf(routing)}. A cron job follows no redirect`
    : "Nothing tells Vercel to call the tick route";
  const byHand = `Give ${file} a cron entry with the path ${right}.`;
  return [
    {
      severity: "error",
      code: "cron-path",
      file,
      line: wrong ? lineAt(text, text.indexOf(wrong)) : undefined,
      message: `${fault}, so no delay resumes.`,
      hint: file === "vercel.json" ? `${byHand} \`email-automater send\` does that.` : byHand,
    },
  ];
};

/** Only a reminder: the address is stored at the provider, so we can't check it. */
export const webhookAddress: ProjectRule = ({ host, config }) => {
  const send = host?.manifest?.setup.send;
  const { label, webhookSettings } = PROVIDER_FACTS[config.provider.adapter];
  if (!host || !send || webhookSettings.length === 0) return [];
  const routing = detectRouting(host, send.framework);
  return routing.causes.slice(0, 1).map(({ file, line }) => ({
    severity: "warning",
    code: "webhook-address",
    file,
    line,
    message: `The webhook is at ${routing.basePath === undefined ? "BASE-PATH" : ""}${routePath(routing, "webhook")}${becauseOf(routing)}. At any other address, bounces and complaints may never arrive.`,
    hint: `Check that the webhook at ${label} has exactly that path. Then add "webhook-address" to check.ignore in the config.`,
  }));
};

export const uncheckedAddresses: ProjectRule = ({ host }) => {
  const send = host?.manifest?.setup.send;
  const causes = host && send ? detectRouting(host, send.framework).causes : [];
  return causes
    .filter(({ value }) => value === undefined)
    .map(({ name, file, line }) => ({
      severity: "warning",
      code: "unchecked-addresses",
      file,
      line,
      message: `${name} is computed when the config runs, so the email routes' addresses can't be fully checked.`,
      hint: "Check that UNSUBSCRIBE_BASE_URL, the scheduler and the provider's webhook match its value in production.",
    }));
};
