import { parse, parseFragment, type DefaultTreeAdapterTypes as Tree } from "parse5";
import { allPieces, type Expr, mapValues, type Piece } from "../scanner/engines/form.js";
import { type Flow, isConditional } from "../templates/html/flow.js";
import { isDocument, MARKUP } from "./balance.js";
import type { Use } from "./inline.js";
import { letsOf, MARK, Marks, Misnested, nest } from "./marks.js";
import type { Body, Node } from "./node.js";
import { mapText, withRawRanges } from "./raw-ranges.js";
import { attributesOf } from "./tree-attributes.js";

/** A part is used where only text can stand, such as in a style or a comment. With no `use`, a slot is. */
export class NeedsText extends Error {
  use: Use | undefined;
  constructor(use: Use | undefined) {
    super("A block is used where only text can stand.");
    this.use = use;
  }
}

export interface Building {
  flow: Flow;
  /** Gains the values that are written where markup makes no sense, so that their samples hold none. */
  plain: Set<Expr>;
}

interface Context extends Building {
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

/** The children as they were written: without elements that the parser added, and with a block's end taken out of an unclosed `<li>`. */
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

function leafOf(piece: Piece, building: Building): Node {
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
export function treeOf(pieces: Piece[], building: Building): Body {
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
