import type { Piece } from "../scanner/engines/form.js";
import { VOID } from "../templates/html/void.js";

const TAG_REST = /(?:[^>=]|=\s*"[^"]*"|=\s*'[^']*'|=(?!\s*["']))*>/.source;

/** A comment, an element of raw text, or a tag. What lies between matches is text. */
export const MARKUP = new RegExp(
  [
    /<!--(?:-?>|.*?(?:--!?>|$))|<[!?][^>]*>/.source,
    `<(script|style|textarea|title)(?=[\\s/>\\uFDD0])${TAG_REST}.*?(?:</\\1\\s*>|$)`,
    `<(/?)([a-z][^\\s/>\\uFDD0]*)(${TAG_REST})`,
  ].join("|"),
  "gis",
);
const CLOSES_ITSELF = /^(p|li|dd|dt|option)$/;

/** The HTML with every first branch taken, each loop run once and parts written out. */
export function sketch(pieces: Piece[], slots: Record<string, string> = {}): string {
  const one = (piece: Piece): string => {
    if (piece.kind === "markup") return piece.text;
    if (piece.kind === "if") return sketch(piece.yes, slots);
    if (piece.kind === "each" || piece.kind === "unconverted") return sketch(piece.body, slots);
    if (piece.kind === "slot") return slots[piece.name] ?? sketch(piece.fallback, slots);
    if (piece.kind !== "use") return piece.kind === "output" ? "x" : "";
    const filled = Object.entries(piece.slots).map(([name, body]) => [name, sketch(body, slots)]);
    return sketch(piece.part.pieces, Object.fromEntries(filled));
  };
  return pieces.map(one).join("");
}

/** Elements that are left open, end tags that close nothing, and the deepest nesting. */
export function loose(pieces: Piece[]): { open: number; stray: number; depth: number } {
  const stack: string[] = [];
  let [stray, depth] = [0, 0];
  for (const [, , closes, written, rest] of sketch(pieces).matchAll(MARKUP)) {
    const name = written?.toLowerCase();
    if (!name || VOID.test(name) || rest?.endsWith("/>")) continue;
    if (!closes) depth = Math.max(depth, stack.push(name));
    else if (stack.includes(name)) stack.length = stack.lastIndexOf(name);
    else stray++;
  }
  return { open: stack.filter((name) => !CLOSES_ITSELF.test(name)).length, stray, depth };
}

export function isBalanced(pieces: Piece[]): boolean {
  const { open, stray } = loose(pieces);
  return open === 0 && stray === 0;
}

export function isDocument(html: string): boolean {
  return [...html.matchAll(MARKUP)].some(
    ([, , closes, name = ""]) => !closes && /^(html|head|body)$/i.test(name),
  );
}
