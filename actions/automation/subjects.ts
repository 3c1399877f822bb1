import type { Host } from "../../core/host/host.js";
import { didYouMean } from "../../core/host/suggest.js";
import { type LoadedTemplate, loadTemplate } from "../../core/templates/load.js";
import { requiredProps } from "../../core/templates/props.js";
import type { TimelineEntry } from "../../scaffolds/runtime/engine/simulate.js";
import { messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { fillSubject, missingProps } from "../../scaffolds/runtime/mail/render-email.js";
import { templatesOf } from "./templates.js";

async function loadEach(
  names: Set<string>,
  host: Host,
  env: Env,
  warn: (text: string) => void,
): Promise<Map<string, LoadedTemplate>> {
  const all = templatesOf(host);
  const required = requiredProps(all.filter(({ name }) => names.has(name)).map(({ file }) => file));
  const loaded = new Map<string, LoadedTemplate>();
  for (const name of names) {
    const template = all.find((candidate) => candidate.name === name);
    if (template?.placeholder) warn(`${name} is a placeholder, which is never sent in production.`);
    if (!template) {
      const known = all.map((candidate) => candidate.name);
      warn(`There is no template ${JSON.stringify(name)}. ${didYouMean(name, known)}`.trimEnd());
      continue;
    }
    try {
      loaded.set(
        name,
        await loadTemplate(template, { root: host.root, env, required: required.get(template.file) }),
      );
    } catch (error) {
      warn(messageOf(error));
    }
  }
  return loaded;
}

/** Gives each send its subject, from the step or else the template, and warns of what would stop a real one. */
export async function withSubjects(
  entries: TimelineEntry[],
  host: Host | undefined,
  env: Env,
): Promise<{ timeline: TimelineEntry[]; warnings: string[] }> {
  const warnings: string[] = [];
  const names = new Set(entries.flatMap(({ template }) => template ?? []));
  const loaded = host && (await loadEach(names, host, env, (text) => warnings.push(text)));
  const timeline = entries.map(({ props = {}, ...entry }) => {
    const template = entry.template === undefined ? undefined : loaded?.get(entry.template);
    if (!template) return entry;
    // The engine supplies the unsubscribe link.
    const missing = missingProps(template.required, props).filter((name) => name !== "unsubscribeUrl");
    const subject = entry.subject ?? fillSubject(template.subject ?? "", props);
    const step = `The step ${entry.stepId}`;
    if (missing.length > 0)
      warnings.push(`${step} would fail: ${template.name} needs ${missing.join(", ")} in the data.`);
    if (subject === "")
      warnings.push(`${step} has no subject. Give one to the step, or export one from ${template.name}.`);
    return { ...entry, subject };
  });
  return { timeline, warnings };
}
