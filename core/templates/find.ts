import { existsSync, statSync } from "node:fs";
import { basename, join, relative, resolve } from "node:path";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { findHost } from "../host/detect/index.js";
import { didYouMean } from "../host/suggest.js";
import { isTemplateName, listTemplates, TEMPLATE_EXTENSIONS, type TemplateFile } from "./list.js";

/** The folder that `--template-dir` names; else the host's own; else `emails`, or `templates` where only that exists. */
export function templatesDir(cwd: string, given?: string): string {
  if (given === undefined) {
    const usual = join(cwd, findHost(cwd)?.layout.templates ?? "emails");
    return [usual, join(cwd, "emails"), join(cwd, "templates")].find(existsSync) ?? usual;
  }
  const dir = resolve(cwd, given);
  if (statSync(dir, { throwIfNoEntry: false })?.isDirectory()) return dir;
  throw new EmailError("no_folder", `There is no folder ${dir}.`, "Check the path after --template-dir.");
}

/** The template in `dir` with this name, file name, or path from the folder above. */
export function findTemplate(dir: string, typed: string): TemplateFile {
  const templates = listTemplates(dir);
  const name = typed.replaceAll("\\", "/").replace(/^\.\/|\.[jt]sx?$/g, "");
  const inFolder = name.split(`${basename(dir)}/`).at(-1);
  const found = [name, inFolder].flatMap((wanted) => templates.filter((other) => other.name === wanted))[0];
  if (found) return found;

  // A file too broken to show its default export is loaded all the same, so that its own error is given.
  const file = TEMPLATE_EXTENSIONS.map((extension) => join(dir, name + extension)).find(existsSync);
  if (file && isTemplateName(name) && !relative(dir, file).startsWith(".."))
    return { name, file, placeholder: false };

  const names = templates.map((template) => template.name);
  const known = names.length > 0 ? `There are: ${names.slice(0, 20).join(", ")}. ` : "";
  const hint = `${didYouMean(name, names)}${known}Make one with \`email-automater template NAME\`.`;
  throw new EmailError("unknown_template", `There is no template ${JSON.stringify(typed)} in ${dir}.`, hint);
}
