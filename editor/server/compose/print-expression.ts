// Variables and text as code. Whatever a person typed goes through one of the escapes here.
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
  /** Set once the code reads it. */
  used: boolean;
}

export interface Scope {
  bindings: ReadonlyMap<string, Binding>;
  /** The paths that a show-if around this place has found to be set. */
  known: string[];
}

/** A capital could hide a component. */
export function freeName(wanted: string, taken: Iterable<string>): string {
  const used = new Set([...RESERVED, ...taken]);
  const base = wanted.replace(/^[A-Z]+/, (start) => start.toLowerCase());
  let name = used.has(base) ? `${base}Value` : base;
  for (let count = 2; used.has(name); count++) name = `${base}${count}`;
  return name;
}

/** `sure` says that the value is there. */
export function access(
  path: string,
  { bindings, known }: Scope,
): { code: string; shape: Shape; sure: boolean } {
  const [first = "", ...keys] = path.split(".");
  const binding = bindings.get(first);
  if (!binding) throw new Error(`No prop is named ${first}.`);
  binding.used = true;
  const isKnown = (part: string): boolean => known.some((other) => `${other}.`.startsWith(`${part}.`));
  let { code, shape } = binding;
  let reached = first;
  let sure = shape.required || isKnown(first);
  let always = sure;
  for (const key of keys) {
    code += `${sure ? "." : "?."}${key}`;
    shape = shape.fields.get(key) ?? shape;
    reached += `.${key}`;
    sure = shape.required || isKnown(reached);
    always &&= sure;
  }
  return { code, shape, sure: always };
}

export function printVariable({ path, fallback }: Variable, scope: Scope, orEmpty = false): string {
  const { code, sure } = access(path, scope);
  if (fallback) return `${code} || ${JSON.stringify(fallback)}`;
  return orEmpty && !sure ? `${code} ?? ""` : code;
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

const visible = (literal: string): string =>
  literal.replace(/[^\S ]|[\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069]/g, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });

/** Braces go in strings of their own, so that a campaign doesn't take them for a placeholder either. */
export function printText(text: string): string {
  return text
    .split(NOT_JSX_TEXT)
    .map((part, index) =>
      index % 2
        ? `{${visible(JSON.stringify(part))}}`
        : part.replace(/[&<>"']/g, (sign) => ENTITIES[sign] ?? sign),
    )
    .join("");
}

/** A string in JSX has no escapes, and does have entities. */
export function printAttribute(name: string, code: string): string {
  return /^"[^\\&]*"$/.test(code) ? `${name}=${code}` : `${name}={${code}}`;
}
