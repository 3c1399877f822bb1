import { join } from "node:path";
import type { Host } from "../../core/host/host.js";
import { didYouMean } from "../../core/host/suggest.js";
import { listTemplates, type TemplateFile } from "../../core/templates/list.js";
import type { Automation } from "../../scaffolds/runtime/config/schema.js";

export interface MissingTemplate {
  name: string;
  /** Names the step, and the template that was probably meant. */
  message: string;
}

export const hostTemplatesDir = ({ root, layout }: Host): string => join(root, layout.templates);

export const templatesOf = (host: Host): TemplateFile[] => listTemplates(hostTemplatesDir(host));

export function missingTemplates({ steps }: Automation, templates: TemplateFile[]): MissingTemplate[] {
  const names = templates.map(({ name }) => name);
  const missing = new Map<string, MissingTemplate>();
  for (const [index, step] of steps.entries()) {
    if (step.type !== "send" || names.includes(step.template) || missing.has(step.template)) continue;
    const name = step.template;
    const message = `steps[${index}].template: There is no template ${JSON.stringify(name)}. ${didYouMean(name, names)}`;
    missing.set(name, { name, message: message.trimEnd() });
  }
  return [...missing.values()];
}
