import type { Host } from "../../core/host/host.js";
import type { FileChange } from "../../core/host/plan/plan.js";
import { checkTemplateName } from "../../core/templates/name.js";
import type { Automation } from "../../scaffolds/runtime/config/schema.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Result } from "../action.js";
import { hostTemplatesDir, type MissingTemplate } from "./templates.js";

/** Refuses a name that can't be a file's, and a name with an extension, such as `welcome.tsx`. */
export function checkNewNames(host: Host, missing: MissingTemplate[]): void {
  for (const { name, message } of missing) {
    const proper = checkTemplateName(name, hostTemplatesDir(host));
    if (proper !== name)
      throw new EmailError("invalid_name", message, `Write it as ${JSON.stringify(proper)}.`);
  }
}

/** The result of saving an automation: `files`, and a placeholder for each missing template. */
export async function saved(
  host: Host,
  { id }: Automation,
  files: FileChange[],
  missing: MissingTemplate[],
): Promise<Result> {
  const names = missing.map(({ name }) => name);
  const placeholders: FileChange[] = [];
  if (names.length > 0) {
    const { planPlaceholder } = await import("../../core/templates/placeholder.js");
    placeholders.push(...names.map((name) => planPlaceholder(host, name)));
  }
  const word = /^\w[\w.-]*$/.test(id) ? id : "ID";
  const thenSend = host.manifest?.setup.send
    ? ""
    : ", then write the sending code with `email-automater send`";
  return {
    plan: { files: [...files, ...placeholders] },
    data: { id, placeholders: names },
    warnings: missing.map(
      ({ message }) => `${message} It gets a placeholder, which is never sent in production.`,
    ),
    next: `Try it with \`email-automater automation simulate ${word}\`${thenSend}.`,
  };
}
