import { findNodeAtLocation, type JSONPath, type Node, parseTree } from "jsonc-parser";
import { CONFIG_FILE } from "../../../scaffolds/runtime/config/file.js";
import type { Automation, Config, StepOf } from "../../../scaffolds/runtime/config/schema.js";
import { isMarketing } from "../../../scaffolds/runtime/engine/step.js";
import type { Env } from "../../../scaffolds/runtime/mail/message.js";
import type { Host } from "../../host/host.js";
import { type Finding, lineAt } from "../finding.js";
import type { TemplateFacts } from "../template.js";

export type Place = Pick<Finding, "file" | "line">;

export interface Project {
  root: string;
  env: Env;
  host: Host | undefined;
  config: Config;
  templatesDir: string;
  templates: Map<string, TemplateFacts & { placeholder: boolean }>;
  /** Where a JSON path is in the config's file. */
  at(path: JSONPath): Place;
}

export type ProjectRule = (project: Project) => Finding[] | Promise<Finding[]>;

export function placeFinder(text: string): Project["at"] {
  const tree = parseTree(text);
  const nearest = (path: JSONPath): Node | undefined =>
    tree && (findNodeAtLocation(tree, path) ?? nearest(path.slice(0, -1)));
  return (path) => ({ file: CONFIG_FILE, line: lineAt(text, nearest(path)?.offset ?? 0) });
}

export function hasMarketing({ automations }: Config): boolean {
  return automations.some((automation) => automation.enabled !== false && isMarketing(automation));
}

export function sendsOf({
  automations,
}: Config): { automation: Automation; step: StepOf<"send">; path: JSONPath }[] {
  return automations.flatMap((automation, outer) =>
    automation.steps.flatMap((step, inner) =>
      step.type === "send" ? { automation, step, path: ["automations", outer, "steps", inner] } : [],
    ),
  );
}
