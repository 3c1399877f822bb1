import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { isTemplateName, MAX_FOLDER_DEPTH } from "./list.js";

export const MAX_NAME_LENGTH = 100;

const EXTENSION = /\.[jt]sx?$/i;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])\s*(\.|$)/i;

function faultOf(name: string): string | undefined {
  const parts = name.split("/");
  // `#` and `%` are legal in a file's name, but an import of it reads them as parts of a URL.
  const [character] = /[<>:"|?*\\#%\p{C}\u2028\u2029]/u.exec(name) ?? [];
  if (name === "") return "is empty";
  if (name.length > MAX_NAME_LENGTH) return `is longer than ${MAX_NAME_LENGTH} characters`;
  if (name.startsWith("/") || parts.includes("..")) return "points outside the templates folder";
  if (character) return `holds ${JSON.stringify(character)}, which a file's name can't`;
  if (parts.length > MAX_FOLDER_DEPTH + 1) return `is more than ${MAX_FOLDER_DEPTH} folders deep`;
  if (parts.some((part) => /^$|^\s|[\s.]$/.test(part)))
    return "has a part that is empty, or ends in a dot or space";
  if (parts.some((part) => WINDOWS_DEVICE.test(part))) return "is reserved on Windows";
  if (!isTemplateName(name)) return "is kept for layouts, shared parts and tests";
  return undefined;
}

function namesIn(dir: string): string[] {
  return statSync(dir, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(dir) : [];
}

/** macOS and Windows would take the two for one file. */
function refuseClash(name: string, dir: string): void {
  const fold = (text: string): string => text.normalize().toLowerCase();
  const parts = name.split("/");
  for (const [index, part] of parts.entries()) {
    const parents = parts.slice(0, index);
    const entries = namesIn(join(dir, ...parents));
    const names =
      index < parts.length - 1
        ? entries
        : entries.filter((entry) => EXTENSION.test(entry)).map((entry) => entry.replace(EXTENSION, ""));
    const twin = names.includes(part) ? undefined : names.find((other) => fold(other) === fold(part));
    if (twin === undefined) continue;
    const existing = [...parents, twin].join("/");
    const message = `"${name}" differs only by letter case from "${existing}", which exists.`;
    throw new EmailError("name_clash", message, `Spell it "${existing}", or choose another name.`);
  }
}

/** The name of a template about to be made, without its extension. With `dir`, it is checked against that folder. */
export function checkTemplateName(typed: string, dir?: string): string {
  const name = typed.trim().replace(EXTENSION, "");
  const fault = faultOf(name);
  if (fault) {
    const message = `The template name ${JSON.stringify(name.slice(0, MAX_NAME_LENGTH))} ${fault}.`;
    throw new EmailError("invalid_name", message, "Use a name such as password-reset or auth/reset.");
  }
  if (dir !== undefined) refuseClash(name, dir);
  return name;
}
