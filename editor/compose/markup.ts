// A mail's body as the page sends it to the server: the tree that React would render, with variables not yet filled.
import * as z from "zod/v4";

/** React Email's components that a template imports. Any other component is replaced by its output. */
export const COMPONENTS = [
  "Button",
  "Column",
  "Container",
  "Heading",
  "Hr",
  "Img",
  "Link",
  "Row",
  "Section",
  "Text",
] as const;

const NAME = String.raw`[\p{L}_$][\p{L}\p{M}\p{Nd}_$]*`;
const PATH = String.raw`${NAME}(?:\.${NAME}){0,7}`;
const IN_TEXT = new RegExp(String.raw`\{\{ *(${PATH}) *(?:\|([^{}]*))?\}\}`, "gu");
/** React reserves `key` and `ref`, and every object inherits the other names. */
const UNUSABLE = /^(key|ref)(\.|$)|(^|\.)(__proto__|constructor|prototype|toString|valueOf)(\.|$)/;

export const isPath = (text: string): boolean =>
  new RegExp(`^${PATH}$`, "u").test(text) && !UNUSABLE.test(text);
export const isName = (text: string): boolean => isPath(text) && !text.includes(".");

/** The props that hold a URL. */
export const isAddress = (prop: string): boolean => prop === "href" || prop === "src";

export interface Variable {
  type: "variable";
  path: string;
  fallback: string;
}

export interface Element {
  type: "element";
  tag: string;
  /** The name of the node or mark that rendered it. Its style is named after that. */
  from: string;
  props: Record<string, unknown>;
  /** The props in which `{{path}}` is a variable. Everywhere else it is text. */
  filled: string[];
  children: Markup[];
}

export interface ShowIf {
  type: "showIf";
  path: string;
  negate: boolean;
  children: Markup[];
}

export interface Repeat {
  type: "repeat";
  path: string;
  item: string;
  children: Markup[];
}

export type Markup = string | Variable | Element | ShowIf | Repeat;

const path = z.string().refine(isPath, "must be a variable name");
const tag = z.union([z.enum(COMPONENTS), z.string().regex(/^[a-z][a-z\d-]*$/)]);

export const markupSchema: z.ZodType<Markup[]> = z.lazy(() =>
  z.array(
    z.union([
      z.string(),
      z.discriminatedUnion("type", [
        z.object({ type: z.literal("variable"), path, fallback: z.string() }),
        z.object({
          type: z.literal("element"),
          tag,
          from: z.string(),
          props: z.record(z.string().regex(/^[a-zA-Z][\w-]*$/), z.json()),
          filled: z.array(z.string()),
          children: markupSchema,
        }),
        z.object({ type: z.literal("showIf"), path, negate: z.boolean(), children: markupSchema }),
        z.object({
          type: z.literal("repeat"),
          path,
          item: z.string().refine(isName),
          children: markupSchema,
        }),
      ]),
    ]),
  ),
);

/** Splits an address or a line of text at each `{{path}}` and `{{path|fallback}}`. Empty strings are left out. */
export function splitText(text: string): (string | Variable)[] {
  const parts: (string | Variable)[] = [];
  let end = 0;
  for (const { 0: whole, 1: path = "", 2: fallback = "", index } of text.matchAll(IN_TEXT)) {
    if (!isPath(path)) continue;
    parts.push(text.slice(end, index), { type: "variable", path, fallback: fallback.trim() });
    end = index + whole.length;
  }
  return [...parts, text.slice(end)].filter((part) => part !== "");
}

export const variablesIn = (text: string): Variable[] =>
  splitText(text).filter((part) => typeof part !== "string");

/** A variable in a URL's path or query is URL-encoded. One before the path isn't: it may be the whole URL. */
export function isEscaped(parts: (string | Variable)[], index: number): boolean {
  const before = parts.slice(0, index).map((part) => (typeof part === "string" ? part : "x"));
  return /[?#]|(?<![:/])\/(?!\/)/.test(before.join(""));
}

export const variableText = ({ path, fallback }: Omit<Variable, "type">): string =>
  `{{${path}${fallback && `|${fallback}`}}}`;

export function elementsOf(markup: Markup[]): Element[] {
  return markup.flatMap((node) => {
    if (typeof node === "string" || node.type === "variable") return [];
    return [...(node.type === "element" ? [node] : []), ...elementsOf(node.children)];
  });
}
