// Prints variables and text as code. Everything that the user typed is escaped here.
import { isEscaped, splitText, type Variable } from "../../compose/markup.js";
import type { Shape } from "../../compose/shape.js";

const RESERVED =
  `arguments await break case catch class const continue debugger default delete do else enum eval export
extends false finally for function if implements import in instanceof interface let new null package private protected
public return static super switch this throw true try typeof undefined var void while with yield brand styles subject
encodeURIComponent`.split(/\s+/);

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&apos;",
};
/** What JSX would read as code, or would trim or merge. */
const NOT_JSX_TEXT = /(\{+|\}+|(?<![:\w])\/[/*]|[\s\p{C}]{2,}|[^\S ]|\p{C})/u;

export interface Binding {
  code: string;
  shape: Shape;
  /** True once the printed code uses it. */
  used: boolean;
}

export interface Scope {
  bindings: ReadonlyMap<string, Binding>;
  /** The paths that an enclosing show-if has tested, so they need no `?.`. */
  known: string[];
}

/** An unused variable name. It starts in lower case, so that it can't shadow a component. */
export function freeName(wanted: string, taken: Iterable<string>): string {
  const used = new Set([...RESERVED, ...taken]);
  const base = wanted.replace(/^[A-Z]+/, (start) => start.toLowerCase());
  let name = used.has(base) ? `${base}Value` : base;
  for (let count = 2; used.has(name); count++) name = `${base}${count}`;
  return name;
}

/** The code that reads a path. `defined` is true if the value can't be undefined. */
export function access(
  path: string,
  { bindings, known }: Scope,
): { code: string; shape: Shape; defined: boolean } {
  const [first = "", ...keys] = path.split(".");
  const binding = bindings.get(first);
  if (!binding) throw new Error(`No prop is named ${first}.`);
  binding.used = true;
  const isKnown = (part: string): boolean => known.some((other) => `${other}.`.startsWith(`${part}.`));
  let { code, shape } = binding;
  let reached = first;
  let defined = shape.required || isKnown(first);
  let always = defined;
  for (const key of keys) {
    code += `${defined ? "." : "?."}${key}`;
    shape = shape.fields.get(key) ?? shape;
    reached += `.${key}`;
    defined = shape.required || isKnown(reached);
    always &&= defined;
  }
  return { code, shape, defined: always };
}

export function printVariable({ path, fallback }: Variable, scope: Scope, orEmpty = false): string {
  const { code, defined } = access(path, scope);
  if (fallback) return `${code} || ${JSON.stringify(fallback)}`;
  return orEmpty && !defined ? `${code} ?? ""` : code;
}

/** An expression for text with `{{path}}` in it. */
export function printFilled(text: string, scope: Scope, address = false): string {
  const parts = splitText(text);
  const [only] = parts;
  if (parts.every((part) => typeof part === "string")) return JSON.stringify(text);
  if (parts.length === 1 && typeof only === "object" && access(only.path, scope).shape.address) {
    return printVariable(only, scope, true);
  }
  const printed = parts.map((part, index) => {
    if (typeof part === "string") return JSON.stringify(part).slice(1, -1).replace(/[`$]/g, "\\$&");
    const code = printVariable(part, scope, true);
    return `\${${address && isEscaped(parts, index) ? `encodeURIComponent(${code})` : code}}`;
  });
  return `\`${printed.join("")}\``;
}

const escapeInvisible = (literal: string): string =>
  literal.replace(/[^\S ]|[\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069]/g, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });

/** Prints JSX text. Braces go in separate strings, so that a campaign doesn't read them as a placeholder. */
export function printText(text: string): string {
  return text
    .split(NOT_JSX_TEXT)
    .map((part, index) =>
      index % 2
        ? `{${escapeInvisible(JSON.stringify(part))}}`
        : part.replace(/[&<>"']/g, (sign) => ENTITIES[sign] ?? sign),
    )
    .join("");
}

/** A JSX attribute string decodes entities but not backslashes, so a value with either goes in braces. */
export function printAttribute(name: string, code: string): string {
  return /^"[^\\&]*"$/.test(code) ? `${name}=${code}` : `${name}={${code}}`;
}
