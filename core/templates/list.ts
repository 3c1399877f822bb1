import { type Dirent, readdirSync, statSync } from "node:fs";
import { extname, isAbsolute, join, relative, sep } from "node:path";
import { EmailError, isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { PendingFiles } from "../host/plan/plan.js";
import { errorCode, readTextFile } from "../host/text-file.js";

export interface TemplateFile {
  /** The path from the templates folder, with forward slashes and no extension. */
  name: string;
  /** Absolute. */
  file: string;
  placeholder: boolean;
}

/** Where two files share a name, such as a source and its build, the earlier extension wins. */
export const TEMPLATE_EXTENSIONS = [".tsx", ".jsx", ".ts", ".js"];
export const MAX_FOLDER_DEPTH = 8;

const OTHER_FOLDER = /^([_.].*|static|components|layouts?|tests?|stories|node_modules)$/i;
const OTHER_FILE = /^[_.]|layout$|\.(test|spec|stories|story|config|d)$/i;

/** A quote after a letter is an apostrophe in JSX text. Only a comment that follows a space or a bracket counts. */
const COMMENT_OR_STRING =
  /(?<!\w)(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|=\s*`(?:[^`\\]|\\.)*`|(?<![^\s{(;,])(?:\/\/[^\n]*|\/\*.*?\*\/)/gs;
const DEFAULT_EXPORT =
  /\bexport\s+default\b\s*([\w$]+|\S)|\bexport\s*\{[^}]*?(?:([\w$]+)\s+as\s+)?\bdefault\s*[,}]|\b(?:module\.exports|exports\.default)\s*=\s*([\w$]+|\S)/;
const DATA = /^[[{"'`\d]/;

/** False for the names that layouts, shared parts and tests go by. */
export function isTemplateName(name: string): boolean {
  const folders = name.split("/");
  return !OTHER_FILE.test(folders.pop() ?? "") && !folders.some((folder) => OTHER_FOLDER.test(folder));
}

function entriesOf(dir: string): Dirent[] {
  try {
    return readdirSync(dir, { withFileTypes: true });
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(errorCode(error) ?? "")) return [];
    throw new EmailError("unreadable", `${dir} can't be read.`, "Give your user permission to read it.");
  }
}

function filesIn(dir: string, depth = 0): string[] {
  return entriesOf(dir).flatMap((entry) => {
    const path = join(dir, entry.name);
    if (entry.isDirectory()) {
      return depth < MAX_FOLDER_DEPTH && !OTHER_FOLDER.test(entry.name) ? filesIn(path, depth + 1) : [];
    }
    return entry.isFile() || statSync(path, { throwIfNoEntry: false })?.isFile() ? [path] : [];
  });
}

/** Undefined for a file that can't be read as text: it is still listed, and loading it says what is wrong. */
function codeOf(file: string, pending?: PendingFiles): string | undefined {
  try {
    const text = pending?.get(file) ?? readTextFile(file)?.text ?? "";
    return text.replace(COMMENT_OR_STRING, (token) =>
      token[0] === "/" ? " " : token[0] === "=" ? '= ""' : '""',
    );
  } catch (error) {
    if (isEmailError(error)) return undefined;
    throw error;
  }
}

/** By pattern, because `status` has no time to load a parser. */
function exportsComponent(code: string, file: string): boolean {
  const match = DEFAULT_EXPORT.exec(code);
  if (!match) return false;
  const exported = match[1] ?? match[2] ?? match[3] ?? "";
  const declarations = [...code.matchAll(/\b(?:const|let|var)\s+([\w$]+)\s*(?::[^=;]+)?=\s*([^\s>])/g)];
  const value = declarations.findLast(([, name]) => name === exported)?.[2] ?? exported;
  if (DATA.test(value)) return false;
  const reexports = /\bdefault\b[^}]*\}\s*from\b/.test(code);
  return file.endsWith("x") || reexports || /<\/|\/>|\bcreateElement\b|\b_?jsxs?\b/.test(code);
}

/** The templates in `dir` and its subfolders, by name, as they will be once `pending` is written. */
export function listTemplates(dir: string, pending?: PendingFiles): TemplateFile[] {
  const files = [...new Set([...filesIn(dir), ...(pending?.keys() ?? [])])];
  const found = new Map<string, TemplateFile>();
  for (const extension of TEMPLATE_EXTENSIONS) {
    for (const file of files.filter((candidate) => extname(candidate) === extension)) {
      const name = relative(dir, file).slice(0, -extension.length).replaceAll(sep, "/");
      if (found.has(name) || isAbsolute(name) || !isTemplateName(name)) continue;
      const code = codeOf(file, pending);
      if (code === undefined ? !file.endsWith("x") : !exportsComponent(code, file)) continue;
      const placeholder = /\bexport\s+const\s+placeholder\s*(:\s*\w+\s*)?=\s*true\b/.test(code ?? "");
      found.set(name, { name, file, placeholder });
    }
  }
  return [...found.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}
