import { posix } from "node:path";
import { CONFIG_FILE } from "../../../scaffolds/runtime/config/file.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { LOADER } from "../../templates/registry.js";
import { configJsonSchema } from "../config/json-schema.js";
import { isBundled } from "../detect/framework.js";
import { runsOnPlainNode } from "../detect/language.js";
import { becauseOf, type Routing, routePath } from "../detect/route-paths.js";
import { detectRouting } from "../detect/routing.js";
import { type Host, hostWith } from "../host.js";
import type { Layout, SendSetup, Setup } from "../manifest.js";
import type { FileChange, Plan } from "../plan/plan.js";
import { PROVIDER_FACTS } from "../providers.js";
import { copyWithImports } from "./copy.js";
import { STRATEGIES, strategyName } from "./delays/index.js";
import { wireStrategy } from "./delays/wire.js";
import { planEnvExample, ROUTE_SETTINGS, type Setting } from "./env-example.js";
import type { Entry } from "./frameworks/framework.js";
import { FRAMEWORKS } from "./frameworks/index.js";
import { currentGenerator, downgradeError } from "./generator.js";
import { planGitAttributes, planGitignore, planPrettierIgnore } from "./ignore-files.js";
import { devPackage, packagesFor } from "./packages.js";
import { placeOf } from "./scaffold-paths.js";
import { DATABASE_SETTING, STORES } from "./stores.js";
import { planTsconfig } from "./tsconfig.js";
import { type Copied, vendorRuntime } from "./vendor.js";

/** What one choice adds to a host. The scaffolds import one of each kind, and `swaps` puts the chosen one there. */
interface Part {
  entries: Entry[];
  swaps: Record<string, string>;
  settings: Setting[];
  /** Those that aren't copied from a scaffold. */
  files: FileChange[];
  instructions: string[];
}

/** These stand in for files that are written, not copied. */
const STAND_INS = ["app/email/registry.ts", CONFIG_FILE];

function chosen<Choice extends { name: string }>(choices: Choice[], name: string): Choice {
  const choice = choices.find((candidate) => candidate.name === name);
  if (choice) return choice;
  const message = `This app was set up with "${name}", which this version doesn't have.`;
  throw new EmailError("unknown_setup", message, "Update email-automater, or run send again.");
}

function basePart(host: Host, { provider }: Setup): Part {
  return {
    entries: [{ scaffold: "app/email/index.ts" }, ...(runsOnPlainNode(host) ? [{ scaffold: LOADER }] : [])],
    swaps: {
      "runtime/providers/resend.ts": `runtime/providers/${provider}.ts`,
      ...(isBundled(host.framework)
        ? { "runtime/config/from-disk.ts": "runtime/config/from-bundle.ts" }
        : {}),
    },
    settings: PROVIDER_FACTS[provider].settings,
    files: [],
    instructions: [],
  };
}

/** A setting's comment names its route, so it has to name the address that this app gives it. */
function withRoutePaths(setting: Setting, routing: Routing): Setting {
  const about = (["tick", "unsubscribe", "webhook"] as const).reduce(
    (text, route) => text.replace(`/api/automations/${route}`, () => routePath(routing, route)),
    setting.about,
  );
  return { ...setting, about };
}

function movedRoutes(routing: Routing): string[] {
  if (routing.causes.length === 0) return [];
  const lines = [
    `The email routes have other addresses in this app${becauseOf(routing)}. Use exactly these, since their callers follow no redirect:`,
    `UNSUBSCRIBE_BASE_URL    https://YOUR-APP${routePath(routing, "unsubscribe")}`,
    `the provider's webhook  https://YOUR-APP${routePath(routing, "webhook")}`,
    `the scheduler           https://YOUR-APP${routePath(routing, "tick")}`,
  ].join("\n  ");
  const unknown = routing.causes.filter(({ value }) => value === undefined).map(({ name }) => name);
  const byHand = `The config works out ${unknown.join(" and ")} as it runs, so apply that to these paths and to the cron entry yourself.`;
  return [unknown.length > 0 ? `${lines}\n${byHand}` : lines];
}

function sendPart(host: Host, setup: Setup, send: SendSetup, wire: boolean): Part {
  const { provider } = setup;
  const [store, delay] = [chosen(STORES, send.store), chosen(STRATEGIES, strategyName(send))];
  const framework = chosen(FRAMEWORKS, send.framework);
  const routing = detectRouting(host, send.framework);
  const wirings = wire ? [framework.wire(host, send), ...wireStrategy(host, delay, routing)] : [];
  return {
    entries: [
      { scaffold: "app/lib/email.ts" },
      { scaffold: "app/lib/automations.ts", policy: "hooks" },
      ...framework.entries(host, send),
      ...(delay.scripts?.(host) ?? []).flatMap(({ entries }) => entries),
    ],
    swaps: {
      "runtime/stores/sqlite.ts": `runtime/stores/${store.name}.ts`,
      "runtime/delays/inline.ts": `runtime/delays/${delay.name}.ts`,
    },
    settings: [
      DATABASE_SETTING,
      ...ROUTE_SETTINGS,
      ...PROVIDER_FACTS[provider].webhookSettings,
      ...(delay.settings ?? []),
    ].map((setting) => withRoutePaths(setting, routing)),
    files: [...wirings.flatMap(({ files }) => files), ...(delay.files?.(host, setup) ?? [])],
    instructions: [
      ...wirings.flatMap(({ instructions }) => instructions),
      ...(delay.instructions?.(host, routing) ?? []),
      ...movedRoutes(routing),
    ],
  };
}

function sendOnlyPart(host: Host): Part {
  const entries = [{ scaffold: "app/lib/send-only.ts", to: placeOf(host, "app/lib/email.ts") }];
  return { entries, swaps: {}, settings: [], files: [], instructions: [] };
}

/** The entries and all that they import, and nothing else. */
function copyAll(host: Host, parts: Part[]): { files: FileChange[]; specifiers: string[] } {
  const swaps = Object.assign({}, ...parts.map((part) => part.swaps));
  const queue = parts.flatMap((part) => part.entries);
  const byPath = new Map<string, Copied>();
  for (const { scaffold, to = placeOf(host, scaffold), policy = "generated" } of queue) {
    if (byPath.has(to) || STAND_INS.includes(scaffold)) continue;
    const copy = copyWithImports(host, scaffold, { to, swaps });
    byPath.set(to, { ...copy, scaffold, to, policy });
    queue.push(...copy.scaffolds.map((imported) => ({ scaffold: imported })));
  }
  const copied = [...byPath.values()];
  return {
    files: host.vendored
      ? vendorRuntime(host, copied, swaps)
      : copied.map(({ to, content, policy }) => ({ path: to, content, policy })),
    specifiers: ["react", "react-dom", "react-email", ...copied.flatMap(({ packages }) => packages)],
  };
}

export function schemaPath({ runtime }: Layout): string {
  return posix.join(runtime, "config/schema.json");
}

/** JavaScript needs no compiler, and a tsconfig that only checks it is left alone. */
function compilerNeeds(host: Host): Required<Pick<Plan, "files" | "packages">> {
  if (host.language === "javascript") return { files: [], packages: [] };
  return { files: [planTsconfig(host)], packages: [devPackage(host, "@types/node")] };
}

/** So that the manifest is the same whichever commands led to this set-up. */
function inFixedOrder({ vendored, sendOnly, send, ...basics }: Setup): Setup {
  return { ...basics, ...(vendored && { vendored }), ...(sendOnly && { sendOnly }), ...(send && { send }) };
}

/**
 * All the generated code, settings and packages that follow from a set-up. Init, Send and Upgrade differ only in that.
 * With `wire`, the routes and the delay strategy are also joined to the app's own files.
 */
export function planRuntime(
  detected: Host,
  setup: Setup,
  { wire = false } = {},
): { plan: Plan; instructions: string[] } {
  const downgrade = downgradeError(detected.manifest);
  if (downgrade) throw downgrade;
  const host = hostWith(detected, setup);
  const parts = [basePart(host, setup)];
  if (setup.send) parts.push(sendPart(host, setup, setup.send, wire));
  if (setup.sendOnly) parts.push(sendOnlyPart(host));
  // The schema helps with writing automations, which such an app doesn't run.
  const schema: FileChange[] = setup.sendOnly
    ? []
    : [{ path: schemaPath(host.layout), content: configJsonSchema(), policy: "derived" }];
  const { files, specifiers } = copyAll(host, parts);
  const compiler = compilerNeeds(host);
  // A provider and a strategy may both want AWS_REGION.
  const settings = parts
    .flatMap((part) => part.settings)
    .filter(({ key }, index, all) => all.findIndex((other) => other.key === key) === index);
  return {
    plan: {
      setup: inFixedOrder({ ...setup, language: host.language }),
      generator: currentGenerator(),
      files: [
        ...files,
        ...schema,
        ...compiler.files,
        ...parts.flatMap((part) => part.files),
        ...planEnvExample(host.root, settings),
        ...planGitAttributes(host, setup),
        ...planGitignore(host),
        ...planPrettierIgnore(host),
      ],
      packages: [...packagesFor(host, specifiers), ...compiler.packages],
    },
    instructions: parts.flatMap((part) => part.instructions),
  };
}
