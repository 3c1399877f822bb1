import { ts } from "ts-morph";
import { isNext, parseConfigFile, svelteKitOption } from "../../host/detect/routing.js";
import { descendants, readOption } from "../../host/detect/static-options.js";
import { isIdleWorkerNote } from "../../host/generate/frameworks/framework.js";
import { FRAMEWORKS } from "../../host/generate/frameworks/index.js";
import type { Host } from "../../host/host.js";
import { MANIFEST_FILE } from "../../host/manifest.js";
import { calleeName } from "../../scanner/source/syntax.js";
import { type Finding, lineAt } from "../finding.js";
import type { Place, ProjectRule } from "./project.js";

function notBuilt({ file, line }: Place, cause: string, hint: string): Finding[] {
  const message = `${cause}, so the email routes don't exist in production.`;
  return [{ severity: "error", code: "routes-not-built", file, line, message, hint }];
}

function nextBuild(host: Host): Finding[] {
  const config = parseConfigFile(host, "next.config");
  const output = readOption(config, ["output"]);
  if (output?.value === "export")
    return notBuilt(output, "A static export has no server", 'Remove output: "export".');
  const extensions = readOption(config, ["pageExtensions"]);
  const ours = host.language === "javascript" ? "js" : "ts";
  if (
    !Array.isArray(extensions?.value) ||
    extensions.value.some((entry) => entry === ours || entry === undefined)
  )
    return [];
  return notBuilt(extensions, `pageExtensions leaves out "${ours}"`, `Add "${ours}" to it.`);
}

export const routesNotBuilt: ProjectRule = ({ host }) => {
  const framework = host?.manifest?.setup.send?.framework;
  if (!host || !framework) return [];
  if (isNext(framework)) return nextBuild(host);
  if (framework === "react-router") {
    const ssr = readOption(parseConfigFile(host, "react-router.config"), ["ssr"]);
    return ssr?.value === false
      ? notBuilt(ssr, "With ssr: false there is no server", "Remove ssr: false.")
      : [];
  }
  if (framework !== "sveltekit") return [];
  return ["svelte.config", "vite.config"].flatMap((stem) => {
    const config = parseConfigFile(host, stem);
    if (!config) return [];
    const [adapter, ...others] = config.statements
      .filter(ts.isImportDeclaration)
      .map(({ moduleSpecifier }) => moduleSpecifier)
      .filter(ts.isStringLiteral)
      .filter(({ text }) => text.startsWith("@sveltejs/adapter-"));
    // With two adapters, the config chooses one when it runs.
    if (adapter?.text !== "@sveltejs/adapter-static" || others.length > 0) return [];
    const place = { file: config.fileName, line: lineAt(config.text, adapter.getStart()) };
    const hint = "Use an adapter that has one, such as @sveltejs/adapter-node.";
    return notBuilt(place, "adapter-static builds no server", hint);
  });
};

const callsOriginCheck = (node: ts.Node): boolean =>
  ts.isCallExpression(node) && calleeName(node) === "withOriginCheck";

/** Options that are spread in, or kept in a variable, may hold the setting. */
const maySetCsrf = (node: ts.Node): boolean =>
  ts.isSpreadAssignment(node) || (ts.isIdentifier(node) && node.text === "csrf");

/** The config must turn SvelteKit's CSRF check off, and our hook must replace it. One without the other is an error. */
export const svelteKitOriginCheck: ProjectRule = ({ host }) => {
  if (host?.manifest?.setup.send?.framework !== "sveltekit") return [];
  const hooks = parseConfigFile(host, "src/hooks.server") ?? parseConfigFile(host, "src/hooks.server/index");
  const csrf = svelteKitOption(host, "csrf");
  const [trusted, checks] = ["trustedOrigins", "checkOrigin"].map((key) =>
    svelteKitOption(host, "csrf", key),
  );
  const handedOver = checks?.value === false || [trusted?.value].flat().includes("*");
  const hooked = hooks && descendants(hooks).some(callsOriginCheck);
  const code = "origin-check";
  if (csrf && handedOver && !hooked && !svelteKitOption(host, "files")) {
    const message =
      "SvelteKit's CSRF check is off, and withOriginCheck isn't in src/hooks.server to take its place.";
    const hint = "Export `handle = withOriginCheck(yourHandle)` there.";
    return [{ severity: "error", code, file: csrf.file, line: csrf.line, message, hint }];
  }
  const unknown = csrf && [csrf, trusted, checks].some((option) => option && option.value === undefined);
  if (handedOver || unknown) return [];
  const config = parseConfigFile(host, "svelte.config") ?? parseConfigFile(host, "vite.config");
  return [
    {
      severity: !csrf && config && descendants(config).some(maySetCsrf) ? "warning" : "error",
      code,
      file: csrf?.file ?? config?.fileName ?? MANIFEST_FILE,
      line: csrf?.line,
      message: "SvelteKit's own CSRF check answers each one-click unsubscribe with 403.",
      hint: hooked
        ? 'Set csrf: { trustedOrigins: ["*"] } in its config, and pass your own trusted origins to withOriginCheck.'
        : "Run `email-automater send`, and add the lines that it prints.",
    },
  ];
};

/** Lines that `send` would still add. Only a warning: the app may do the same in a way that we don't recognise. */
export const notWired: ProjectRule = ({ host }) => {
  const send = host?.manifest?.setup.send;
  // For "other" nothing is looked for.
  const framework = FRAMEWORKS.find(({ name }) => name === send?.framework && name !== "other");
  if (!host || !send || !framework) return [];
  const { files, instructions } = framework.wire(host, send);
  // A plain Node app in which no server was found may be a script, with nothing to mount on.
  const byHand = send.framework !== "node" && !instructions.every(isIdleWorkerNote);
  if (files.length === 0 && !byHand) return [];
  return [
    {
      severity: "warning",
      code: "not-wired",
      file: files[0]?.path ?? MANIFEST_FILE,
      message: `The app's own code lacks a line that mounts the email routes${send.delay === "inline" ? ", or that starts the worker" : ""}.`,
      hint: "Run `email-automater send`, which adds the line or prints it.",
    },
  ];
};
