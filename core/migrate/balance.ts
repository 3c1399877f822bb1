import type { Piece } from "../scanner/engines/form.js";
import { VOID } from "../templates/html/void.js";

const TAG_REST = /(?:[^>=]|=\s*"[^"]*"|=\s*'[^']*'|=(?!\s*["']))*>/.source;

/** Matches a comment, a raw-text element such as `<style>`, or a tag. Everything between matches is text. */
export const MARKUP = new RegExp(
  [
    /<!--(?:-?>|.*?(?:--!?>|$))|<[!?][^>]*>/.source,
    `<(script|style|textarea|title)(?=[\\s/>\\uFDD0])${TAG_REST}.*?(?:</\\1\\s*>|$)`,
    `<(/?)([a-z][^\\s/>\\uFDD0]*)(${TAG_REST})`,
  ].join("|"),
  "gis",
);
const CLOSES_ITSELF = /^(p|li|dd|dt|option)$/;

/** One possible output: every condition is true, every loop runs once, and parts are inlined. */
export function sampleHtml(pieces: Piece[], slots: Record<string, string> = {}): string {
  const one = (piece: Piece): string => {
    if (piece.kind === "markup") return piece.text;
    if (piece.kind === "if") return sampleHtml(piece.yes, slots);
    if (piece.kind === "each" || piece.kind === "unconverted") return sampleHtml(piece.body, slots);
    if (piece.kind === "slot") return slots[piece.name] ?? sampleHtml(piece.fallback, slots);
    if (piece.kind !== "use") return piece.kind === "output" ? "x" : "";
    const filled = Object.entries(piece.slots).map(([name, body]) => [name, sampleHtml(body, slots)]);
    return sampleHtml(piece.part.pieces, Object.fromEntries(filled));
  };
  return pieces.map(one).join("");
}

/** Counts unclosed elements and unmatched end tags, and measures the deepest nesting. */
export function tagBalance(pieces: Piece[]): { open: number; stray: number; depth: number } {
  const stack: string[] = [];
  let [stray, depth] = [0, 0];
  for (const [, , closes, written, rest] of sampleHtml(pieces).matchAll(MARKUP)) {
    const name = written?.toLowerCase();
    if (!name || VOID.test(name) || rest?.endsWith("/>")) continue;
    if (!closes) depth = Math.max(depth, stack.push(name));
    else if (stack.includes(name)) stack.length = stack.lastIndexOf(name);
    else stray++;
  }
  return { open: stack.filter((name) => !CLOSES_ITSELF.test(name)).length, stray, depth };
}

export function isBalanced(pieces: Piece[]): boolean {
  const { open, stray } = tagBalance(pieces);
  return open === 0 && stray === 0;
}

export function isDocument(html: string): boolean {
  return [...html.matchAll(MARKUP)].some(
    ([, , closes, name = ""]) => !closes && /^(html|head|body)$/i.test(name),
  );
}
