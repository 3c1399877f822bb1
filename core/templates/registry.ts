import { join, posix } from "node:path";
import { CONFIG_FILE } from "../../scaffolds/runtime/config/file.js";
import { isRecord, readPath } from "../../scaffolds/runtime/mail/data.js";
import { runsOnPlainNode } from "../host/detect/language.js";
import { importExtension } from "../host/detect/module-system.js";
import { placeOf, vendorPath } from "../host/generate/scaffold-paths.js";
import { type Host, hostWith } from "../host/host.js";
import { parseJson } from "../host/json.js";
import { hostPath, importPath } from "../host/paths.js";
import { inHostLanguage } from "../host/plan/language.js";
import type { FileChange, PendingFiles, Plan } from "../host/plan/plan.js";
import { readTextFile } from "../host/text-file.js";
import { capitalise } from "../host/words.js";
import { listTemplates } from "./list.js";

const HEADER =
  "// Generated from the templates and automations.config.json. `email-automater upgrade` refreshes it.";

/** Loads the templates where nothing else compiles their JSX. */
export const LOADER = "runtime/mail/load-template.ts";

function listAt(json: unknown, path: string): unknown[] {
  const value = readPath(json, path);
  return Array.isArray(value) ? value : [];
}

/** Read leniently: a fault elsewhere in the config is no reason to refuse a new template. */
function namesIn(config: unknown): { events: unknown[]; ids: unknown[] } {
  const automations = listAt(config, "automations").filter(isRecord);
  const events = automations.flatMap((automation) => [
    readPath(automation, "trigger.event"),
    ...listAt(automation, "exitOn"),
    ...listAt(automation, "steps").map((step) => readPath(step, "event")),
  ]);
  return { events, ids: automations.map(({ id }) => id) };
}

function union(name: string, values: unknown[]): string {
  const literals = [...new Set(values)]
    .filter((value) => typeof value === "string")
    .map((value) => JSON.stringify(value));
  const inline = `export type ${name} = ${literals.sort().join(" | ") || "never"};`;
  return inline.length <= 100 ? inline : `export type ${name} =\n  | ${literals.join("\n  | ")};`;
}

function identifierFor(name: string, taken: Set<string>): string {
  const words = name.match(/[a-z0-9]+/gi) ?? [];
  const camel = words.map((word, index) => (index ? capitalise(word) : word)).join("");
  const base = `${camel.replace(/^\d/, "_$&")}Email`;
  let identifier = base;
  for (let suffix = 2; taken.has(identifier); suffix++) identifier = `${base}${suffix}`;
  taken.add(identifier);
  return identifier;
}

function registryPath({ layout }: Pick<Host, "layout">): string {
  return posix.join(layout.runtime, "registry.ts");
}

async function registryText(host: Host, pending: PendingFiles): Promise<string> {
  const { requiredProps } = await import("./props.js");
  const templates = listTemplates(join(host.root, host.layout.templates), pending);
  const required = requiredProps(
    templates.map(({ file }) => file),
    pending,
  );
  const taken = new Set<string>();
  const from = (path: string): string =>
    JSON.stringify(importPath(registryPath(host), path, importExtension(host)));
  const loaded = runsOnPlainNode(host);
  const entries = templates.map(({ name, file }) => {
    const path = hostPath(host.root, file);
    const module = loaded ? `loadTemplate(${JSON.stringify(path)})` : identifierFor(name, taken);
    const props = (required.get(file) ?? []).map((prop) => JSON.stringify(prop)).join(", ");
    return {
      imported: `import * as ${module} from ${from(path)};`,
      listed: `  ${JSON.stringify(name)}: { module: ${module}, required: [${props}] },`,
    };
  });
  const configFile = join(host.root, CONFIG_FILE);
  const configText = pending.get(configFile) ?? readTextFile(configFile)?.text ?? "{}";
  const { events, ids } = namesIn(parseJson(configText, CONFIG_FILE));
  return [
    HEADER,
    ...(loaded
      ? [
          `import { loadTemplate } from ${from(host.vendored ? vendorPath(host, "mail") : placeOf(host, LOADER))};`,
        ]
      : entries.map(({ imported }) => imported)),
    "",
    "export const templates = {",
    ...entries.map(({ listed }) => listed),
    "};",
    "",
    union("EventName", events),
    "",
    union("AutomationId", ids),
    "",
  ].join("\n");
}

/** The registry, in the host's language, for the host as it will be once `pending` is written. */
export async function planRegistry(host: Host, pending: PendingFiles = new Map()): Promise<FileChange[]> {
  const content = await registryText(host, pending);
  const plan = await inHostLanguage(host, {
    files: [{ path: registryPath(host), content, policy: "derived" }],
  });
  return plan.files;
}

/** Adds a fresh registry to any plan for a host that has the runtime, or is getting it. */
export async function withRegistry(host: Host, plan: Plan): Promise<Plan> {
  const setup = plan.setup ?? host.manifest?.setup;
  if (!setup) return plan;
  const pending = new Map(plan.files.map(({ path, content }) => [join(host.root, path), content]));
  // A starter that exists stays as it is, so what it holds now is what counts.
  for (const { path, policy } of plan.files) {
    if (policy === "starter" && readTextFile(join(host.root, path))) pending.delete(join(host.root, path));
  }
  return { ...plan, files: [...plan.files, ...(await planRegistry(hostWith(host, setup), pending))] };
}
