import { bodiesOf, type Piece } from "../scanner/engines/form.js";
import { isBalanced, loose, MARKUP } from "./balance.js";
import { MARK, type Marks, Misnested } from "./marks.js";

const MAX_ENDS_TRIED = 300;
const REVEALED = /<!--\[if[^\]]*\]><!(?:--)?\s*-->(.*?)<!--\s*<!\[endif\]-->/gis;

/** Changes only what lies between tags and comments. */
export function mapText(html: string, change: (text: string) => string): string {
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

/** From a block that leaves tags open, on to where they are closed. */
function rangeFrom(html: string, start: number, marks: Marks): string | undefined {
  const ends = [...html.slice(start).matchAll(/<\/[^>]*>|\uFDD1/g)].slice(0, MAX_ENDS_TRIED);
  let shortest: string | undefined;
  for (const { 0: end, index } of ends) {
    const range = html.slice(start, start + index + end.length);
    const pieces = /<[^>]*$/.test(range) ? undefined : readable(marks, range);
    if (!pieces) continue;
    shortest ??= range;
    const { open, stray } = loose(pieces);
    if (open <= stray) return range;
  }
  return shortest;
}

/** Marks as raw HTML what no tree can hold: blocks whose tags don't balance, and what React would move out of a comment. */
export function withRawRanges(written: string, marks: Marks, misnested: Set<Piece>): string {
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
