import { existsSync } from "node:fs";
import { join } from "node:path";
import { CONFIG_FILE } from "../../scaffolds/runtime/config/file.js";
import { readPath } from "../../scaffolds/runtime/mail/data.js";
import { listTemplates } from "../templates/list.js";
import { findHost } from "./detect/index.js";
import type { Host } from "./host.js";
import { parseJson } from "./json.js";
import { readTextFile } from "./text-file.js";

/** How far a host has come. Each answer reads only what it needs, and none loads the schema. */
export type Progress = Record<"hasConfig" | "hasTemplates" | "hasAutomations" | "hasSendCode", () => boolean>;

export interface NextStep {
  action: "init" | "template" | "automation" | "send";
  because: string;
}

export function progressOf(root: string, known?: Host): Progress {
  let host = known;
  const folder = (name: "templates" | "lib", fallback: string): string => {
    host ??= findHost(root);
    return join(root, host?.layout[name] ?? fallback);
  };
  return {
    hasConfig: () => existsSync(join(root, CONFIG_FILE)),
    hasTemplates: () => listTemplates(folder("templates", "emails")).length > 0,
    hasAutomations() {
      const config = parseJson(readTextFile(join(root, CONFIG_FILE))?.text ?? "{}", CONFIG_FILE);
      return readPath(config, "automations.0") !== undefined;
    },
    hasSendCode: () =>
      ["ts", "js"].some((end) => existsSync(join(folder("lib", "lib"), `automations.${end}`))),
  };
}

export function nextStep(progress: Progress): NextStep | undefined {
  if (!progress.hasConfig()) return { action: "init", because: `There is no ${CONFIG_FILE}` };
  if (!progress.hasTemplates()) return { action: "template", because: "There are no templates" };
  if (!progress.hasAutomations()) return { action: "automation", because: "There are no automations" };
  if (!progress.hasSendCode()) return { action: "send", because: "There is no sending code" };
  return undefined;
}
