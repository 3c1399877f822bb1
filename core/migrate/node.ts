import type { Expr, Local, Piece, Unconverted } from "../scanner/engines/form.js";
import type { Use } from "./inline.js";

export type Let = Extract<Piece, { kind: "let" }>;

/** The entities in a value's text are already decoded. */
export type Attribute =
  | { kind: "value"; name: string; value: Piece[]; declarations?: { name: string; value: Piece[] }[] }
  | { kind: "if"; test: Expr; yes: Attribute[]; no: Attribute[] };

export interface Element {
  kind: "element";
  tag: string;
  attributes: Attribute[];
  children: Node[];
  isBlock: boolean;
  keepsSpaces: boolean;
  /** The content of a `style` or a `title`, in place of children. */
  text?: Piece[];
}

/** Nodes, with the variables that are declared among them. */
export interface Body {
  lets: Let[];
  nodes: Node[];
}

/** The template as a tree of elements, as JSX needs it. */
export type Node =
  | Element
  | { kind: "text"; text: string; exact?: boolean }
  | { kind: "comment"; text: string }
  /** HTML that is written as it is. */
  | { kind: "raw"; pieces: Piece[]; isComment?: boolean }
  | Extract<Piece, { kind: "output" }>
  | { kind: "if"; test: Expr; yes: Body; no: Body }
  | { kind: "each"; list: Expr; item: Local; index: Local; body: Body }
  | { kind: "use"; use: Use; slots: Record<string, Body> }
  | { kind: "slot"; name: string; fallback: Body }
  | Unconverted;

/** Undefined if the text depends on the props. */
export function fixedText(pieces: Piece[]): string | undefined {
  const texts = pieces.flatMap((piece) => (piece.kind === "markup" ? [piece.text] : []));
  return texts.length === pieces.length ? texts.join("") : undefined;
}

export function attributeOf(
  { attributes }: Element,
  name: string,
): Extract<Attribute, { kind: "value" }> | undefined {
  return attributes
    .filter((attribute) => attribute.kind === "value")
    .find((attribute) => attribute.name === name);
}

export function fixedAttribute(element: Element, name: string): string | undefined {
  const attribute = attributeOf(element, name);
  return attribute && fixedText(attribute.value);
}
