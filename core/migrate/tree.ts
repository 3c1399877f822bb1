import { parse, parseFragment, type DefaultTreeAdapterTypes as Tree } from "parse5";
import { allPieces, bodiesOf, type Expr, mapValues, type Piece } from "../scanner/engines/form.js";
import { declarationsOf } from "../templates/html/css.js";
import { type Flow, isConditional } from "../templates/html/flow.js";
import { isBalanced, isDocument, MARKUP, tagBalance } from "./balance.js";
import type { Use } from "./inline.js";
import { letsOf, MARK, Marks, Misnested, nest } from "./marks.js";
import type { Attribute, Body, Node } from "./node.js";

const MAX_ENDS_TRIED = 300;
const REVEALED = /<!--\[if[^\]]*\]><!(?:--)?\s*-->(.*?)<!--\s*<!\[endif\]-->/gis;

/** Changes only what lies between tags and comments. */
function mapText(html: string, change: (text: string) => string): string {
  let [result, from] = ["", 0];
  for (const { 0: markup, index } of html.matchAll(MARKUP)) {
    result += change(html.slice(from, index)) + markup;
    from = index + markup.length;
  }
  return result + change(html.slice(from));
}

function readable(marks: Marks, text: string): Piece[] | undefined {
  try {
    return marks.read(text);
  } catch (error) {
    if (error instanceof Misnested) return undefined;
    throw error;
  }
}

/** The range from a block that leaves tags open to the point where they are closed. */
function rangeFrom(html: string, start: number, marks: Marks): string | undefined {
  const ends = [...html.slice(start).matchAll(/<\/[^>]*>|\uFDD1/g)].slice(0, MAX_ENDS_TRIED);
  let shortest: string | undefined;
  for (const { 0: end, index } of ends) {
    const range = html.slice(start, start + index + end.length);
    const pieces = /<[^>]*$/.test(range) ? undefined : readable(marks, range);
    if (!pieces) continue;
    shortest ??= range;
    const { open, stray } = tagBalance(pieces);
    if (open <= stray) return range;
  }
  return shortest;
}

/**
 * Marks as raw HTML whatever JSX can't express: blocks with unbalanced tags, and elements that React would hoist out
 * of a conditional comment.
 */
function withRawRanges(written: string, marks: Marks, misnested: Set<Piece>): string {
  let html = written.replace(REVEALED, (range, inner: string) => {
    const pieces = /<(meta|link|title)\b/i.test(inner) ? readable(marks, range) : undefined;
    return pieces ? marks.add({ role: "raw", pieces }) : range;
  });
  const starts: string[] = [];
  mapText(html, (text) => {
    for (const [found] of text.matchAll(MARK)) {
      const mark = marks.at(found);
      if (mark?.role === "open" && (misnested.has(mark.piece) || !bodiesOf(mark.piece).every(isBalanced)))
        starts.push(found);
    }
    return text;
  });
  for (const found of starts) {
    const start = html.indexOf(found);
    const range = start < 0 ? undefined : rangeFrom(html, start, marks);
    if (range) html = html.replace(range, marks.add({ role: "raw", pieces: marks.read(range) }));
  }
  return html;
}

export interface Written {
  name: string;
  value: string;
}

/** `css` is true for a value in a style. */
export type ReadValue = (text: string, css: boolean) => Piece[];

const VALUE_OR_MARK = /=\s*(?:"[^"]*"|'[^']*'|[^\s>]*)|\uFDD0\d+\uFDD1/g;
/** React drops event handlers and an empty `src`, and blocks scripts in links. */
const UNWRITABLE = /^(on.+|ref|key|children|is)=|^(src|href)=$|^(src|href)=\s*javascript:/i;

function attributeFrom(tag: string, { name, value }: Written, read: ReadValue): Attribute | undefined {
  if (UNWRITABLE.test(`${name}=${value}`) && `${tag} ${name}=${value}` !== "a href=") return undefined;
  // React can't write an invalid name, such as a stray `"`.
  if (!/^[a-z_:][\w:.-]*$/i.test(name)) return undefined;
  const attribute: Attribute = { kind: "value", name, value: read(value, name === "style") };
  if (name !== "style") return attribute;
  const declarations = declarationsOf(value);
  if (declarations.some((declaration) => declaration.name.match(MARK))) return attribute;
  try {
    const filled = declarations.filter((declaration) => declaration.value !== "");
    return {
      ...attribute,
      declarations: filled.map((each) => ({ name: each.name, value: read(each.value, true) })),
    };
  } catch (error) {
    if (error instanceof Misnested) return attribute;
    throw error;
  }
}

/** Splits a start tag at each mark that lies between attributes. */
function segmentsOf(startTag: string): string[] {
  const inside = startTag.replace(/^<[^\s/>\uFDD0]+/, "").replace(/>$/, "");
  return inside
    .replace(VALUE_OR_MARK, (found) => (found.startsWith("=") ? found : `\0${found}\0`))
    .split("\0");
}

/** Undefined when React can't write them. */
function attributesOf(
  tag: string,
  parsed: Written[],
  startTag: string,
  marks: Marks,
  read: ReadValue,
): Attribute[] | undefined {
  const segments = segmentsOf(startTag);
  const entries: Parameters<typeof nest<Attribute | undefined>>[0] = [];
  for (const segment of segments) {
    const mark = marks.at(segment);
    if (mark) {
      if (mark.role === "leaf" || mark.role === "raw" || mark.piece.kind !== "if") return undefined;
      entries.push({ mark });
      continue;
    }
    const [element] =
      segments.length === 1 ? [{ attrs: parsed }] : parseFragment(`<i ${segment}>`).childNodes;
    for (const written of element && "attrs" in element ? element.attrs : [])
      entries.push({ item: attributeFrom(tag, written, read) });
  }
  const whole = (list: (Attribute | undefined)[]): list is Attribute[] => list.every(Boolean);
  const attributes = nest(entries, (block, yes, no): Attribute | undefined =>
    block.kind === "if" && whole(yes) && whole(no) ? { kind: "if", test: block.test, yes, no } : undefined,
  );
  return whole(attributes) ? attributes : undefined;
}

/**
 * Thrown when a part is used where only text is allowed, as in a style or a comment. For a slot, `use` is undefined.
 */
export class NeedsText extends Error {
  use: Use | undefined;
  constructor(use: Use | undefined) {
    super("A block is used where only text is allowed.");
    this.use = use;
  }
}

export interface BuildContext {
  flow: Flow;
  /** Filled with the values that are printed where markup is invalid, so that their samples contain none. */
  plain: Set<Expr>;
}

interface Context extends BuildContext {
  marks: Marks;
  html: string;
}

const IMPLIED = /^(html|head|body|tbody|tr|colgroup)$/;
const NOT_FOR_REACT = /^(svg|math|script|textarea|template|select|iframe|noscript|xmp)$/;
const OF_THE_HEAD = /^(meta|title|link)$/;

function textOf(text: string, { marks, plain }: Context, holds: "css" | "text" | "html"): Piece[] {
  const pieces = marks.read(text.replace(/<!--(\uFDD0\d+\uFDD1)\uFDD2-->/g, "$1"));
  for (const piece of allPieces(pieces)) {
    if (piece.kind === "use" || piece.kind === "slot")
      throw new NeedsText(piece.kind === "use" ? piece : undefined);
    if (piece.kind === "output" && (holds === "css" || (holds === "text" && piece.raw)))
      plain.add(piece.value);
  }
  return pieces;
}

const markIn = (node: Tree.ChildNode, { marks }: Context): ReturnType<Marks["at"]> =>
  "data" in node && node.data.endsWith("\uFDD2") ? marks.at(node.data.slice(0, -1)) : undefined;

function sourceText({ sourceCodeLocation: at }: Tree.ChildNode, { html }: Context): string {
  return html.slice(at?.startOffset ?? 0, at?.endOffset ?? 0);
}

/**
 * The children as written: drops elements that the parser implied, and moves a block's end out of an unclosed `<li>`.
 */
function childrenOf(parent: Tree.ParentNode, context: Context): Tree.ChildNode[] {
  const hasMarks = parent.childNodes.some((node) => markIn(node, context));
  return parent.childNodes.flatMap((node) => {
    if (!("tagName" in node)) return [node];
    const implied = !node.sourceCodeLocation && IMPLIED.test(node.tagName) && node.attrs.length === 0;
    if (implied && (hasMarks || node.tagName !== "tbody")) return childrenOf(node, context);
    if (node.sourceCodeLocation?.endTag) return [node];
    let depth = 0;
    const end = node.childNodes.findIndex((child) => {
      const role = markIn(child, context)?.role;
      depth += role === "open" ? 1 : role === "close" ? -1 : 0;
      return depth < 0 || (depth === 0 && role === "else");
    });
    return end < 0
      ? [node]
      : [{ ...node, childNodes: node.childNodes.slice(0, end) }, ...node.childNodes.slice(end)];
  });
}

function elementOf(node: Tree.Element, context: Context, inBody: boolean): Node {
  const { tagName: tag, attrs, sourceCodeLocation: at } = node;
  const startTag = context.html.slice(at?.startTag?.startOffset ?? 0, at?.startTag?.endOffset ?? 0);
  const moves = inBody && OF_THE_HEAD.test(tag);
  const read = (text: string, css: boolean): Piece[] => textOf(text, context, css ? "css" : "text");
  const attributes =
    moves || NOT_FOR_REACT.test(tag) ? undefined : attributesOf(tag, attrs, startTag, context.marks, read);
  const [classes = "", style = ""] = ["class", "style"].map(
    (wanted) => attrs.find(({ name }) => name === wanted)?.value,
  );
  const flow = {
    isBlock: context.flow.isBlock(tag, classes, style),
    keepsSpaces: context.flow.keepsSpaces(tag, classes, style),
  };
  if (!attributes) return { kind: "raw", pieces: textOf(sourceText(node, context), context, "html") };
  const element = { kind: "element" as const, tag, attributes, ...flow };
  if (tag !== "style" && tag !== "title")
    return { ...element, children: nodesOf(node, context, inBody || !/^(html|head)$/.test(tag)) };
  const text = node.childNodes.map((child) => ("value" in child ? child.value : "")).join("");
  return { ...element, children: [], text: read(text, tag === "style") };
}

function leafOf(piece: Piece, building: BuildContext): Node {
  if (piece.kind === "use")
    return {
      kind: "use",
      use: piece,
      slots: mapValues(piece.slots, (body) => ({ ...treeOf(body, building), lets: [] })),
    };
  if (piece.kind === "slot") return { ...piece, fallback: treeOf(piece.fallback, building) };
  if (piece.kind === "output") return piece.raw ? { kind: "raw", pieces: [piece] } : piece;
  return piece.kind === "unconverted" ? piece : { kind: "raw", pieces: [piece] };
}

function nodesOf(parent: Tree.ParentNode, context: Context, inBody: boolean): Node[] {
  const entries = childrenOf(parent, context).flatMap((node): Parameters<typeof nest<Node>>[0] => {
    const mark = markIn(node, context);
    if (mark?.role === "leaf") return [{ item: leafOf(mark.piece, context) }];
    if (mark && mark.role !== "raw") return [{ mark }];
    if ("tagName" in node) return [{ item: elementOf(node, context, inBody) }];
    if ("value" in node) return [{ item: { kind: "text", text: node.value } }];
    if (!("data" in node)) return [];
    if (!mark && !isConditional(node.data))
      return [{ item: { kind: "comment", text: node.data.replace(MARK, "…") } }];
    return [
      { item: { kind: "raw", pieces: textOf(sourceText(node, context), context, "html"), isComment: !mark } },
    ];
  });
  return nest(entries, (block, yes, no) =>
    block.kind === "each"
      ? { ...block, body: { lets: letsOf(block.body), nodes: yes } }
      : { ...block, yes: { lets: letsOf(block.yes), nodes: yes }, no: { lets: letsOf(block.no), nodes: no } },
  );
}

/** Parses the markup as a mail client would, with the logic carried through as comments. */
export function treeOf(pieces: Piece[], building: BuildContext): Body {
  const misnested = new Set<Piece>();
  for (;;) {
    const marks = new Marks();
    const written = withRawRanges(marks.write(pieces), marks, misnested)
      .replace(/<!doctype[^>]*>/i, "")
      .replace(MARKUP, (markup) => markup.replace(/^(<[a-z][^\s/>\uFDD0]*)(?=\uFDD0)/i, "$1 "));
    const html = `<!DOCTYPE html>${mapText(written, (text) => text.replace(MARK, "<!--$&\uFDD2-->"))}`;
    const options = { sourceCodeLocationInfo: true, scriptingEnabled: false };
    const root = isDocument(html) ? parse(html, options) : parseFragment(html, options);
    try {
      return { lets: letsOf(pieces), nodes: nodesOf(root, { ...building, marks, html }, false) };
    } catch (error) {
      if (!(error instanceof Misnested) || !error.block || misnested.has(error.block)) throw error;
      misnested.add(error.block);
    }
  }
}
