// A mail's body as the page hands it to the server: what React would render, with the variables still open.
import * as z from "zod/v4";

/** React Email's components that a template imports. Any other is written out as what it renders. */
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
/** React keeps the first two for itself, and every object has the rest. */
const UNUSABLE = /^(key|ref)(\.|$)|(^|\.)(__proto__|constructor|prototype|toString|valueOf)(\.|$)/;

export const isPath = (text: string): boolean =>
  new RegExp(`^${PATH}$`, "u").test(text) && !UNUSABLE.test(text);
export const isName = (text: string): boolean => isPath(text) && !text.includes(".");

/** The props that hold an address. */
export const isAddress = (prop: string): boolean => prop === "href" || prop === "src";

export interface Variable {
  type: "variable";
  path: string;
  fallback: string;
}

export interface Element {
  type: "element";
  tag: string;
  /** The node or mark that made it, which names its style. */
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

const path = z.string().refine(isPath, "is not a variable's name");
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

/** Splits an address or a line of text at each `{{path}}` and `{{path|fallback}}`. No text is empty. */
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

/** A value in an address's path or query is escaped, so that it stays one value. One before them is the address itself. */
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
