import { ts } from "ts-morph";
import { unwrap } from "../source/syntax.js";
import { evaluate } from "./evaluate.js";
import { type Env, HOLE, type Lazy, type Text } from "./value.js";

const MAX_ALTERNATIVES = 64;
/** A longer string is prose, not a path, a name or an address. */
const MAX_NAME = 400;

export type Piece = string | { node: ts.Node; values: Lazy };

export function isHtml(text: string): boolean {
  return /<\/(?:[a-z]+|h\d|mj-[a-z]+)>|<(?:br|hr|img|p|a|div|table|html|body|h\d)[\s/>]/i.test(text);
}

function alternatives(piece: Piece): string[] {
  if (typeof piece === "string") return [piece];
  const options = piece
    .values()
    .map((value) => (value.kind === "text" && value.text.length < MAX_NAME ? value.text : HOLE));
  return options.length > 0 ? [...new Set(options)] : [HOLE];
}

export function joinPieces(pieces: Piece[], node: ts.Node, env: Env): Text[] {
  const written = pieces.map((piece) => (typeof piece === "string" ? piece : HOLE)).join("");
  const parts = pieces.filter((piece) => typeof piece !== "string");
  let options = [""];
  if (written.length > MAX_NAME || isHtml(written)) options = [written];
  else {
    for (const endings of pieces.map(alternatives)) {
      const fitting = options.length * endings.length > MAX_ALTERNATIVES ? [HOLE] : endings;
      options = options.flatMap((start) => fitting.map((end) => start + end));
    }
  }
  return options.map((text) => ({ kind: "text", text, written, parts, node, env }));
}

export function pieceOf(node: ts.Node, env: Env): Piece {
  return ts.isStringLiteralLike(node) ? node.text : { node, values: () => evaluate(node, env) };
}

function piecesOf(expression: ts.Node, env: Env): Piece[] {
  const node = unwrap(expression);
  if (ts.isTemplateExpression(node)) {
    const spans = node.templateSpans.flatMap((span) => [pieceOf(span.expression, env), span.literal.text]);
    return [node.head.text, ...spans];
  }
  const adds = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken;
  return adds ? [...piecesOf(node.left, env), ...piecesOf(node.right, env)] : [pieceOf(node, env)];
}

/** A template literal, or a chain of `+`. */
export function concatenation(node: ts.Node, env: Env): Text[] {
  return joinPieces(piecesOf(node, env), node, env);
}
