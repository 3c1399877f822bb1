import { tidyLink } from "../../../scaffolds/runtime/mail/tidy-html.js";
import { escapeHtml, findPadding, type Padding, splitAtMarkers } from "../../templates/analysis/markers.js";
import { Unproven } from "../../templates/analysis/open.js";
import type { Hole } from "./trace.js";

/** Text that React has rendered once, with slots for a row's values. */
export type Stencil = (values: string[]) => string;

export interface Slot {
  id: number;
  write(value: string): string;
}

/** Most values are the template's own copy, the same in each row, so each slot keeps its last result. */
export function createStencil(pieces: (string | Slot)[]): Stencil {
  const slots: (Slot & { before: string; value: string | undefined; written: string })[] = [];
  let text = "";
  for (const piece of pieces) {
    if (typeof piece === "string") text += piece;
    else {
      slots.push({ ...piece, before: text, value: undefined, written: "" });
      text = "";
    }
  }
  return (values) => {
    let result = "";
    for (const slot of slots) {
      const value = values[slot.id] ?? "";
      if (value !== slot.value) [slot.written, slot.value] = [slot.before + slot.write(value), value];
      result += slot.written;
    }
    return result + text;
  };
}

/** The renderer drops or replaces these characters, depending on the text around them. */
const REPAIRED = /[\0\uFFFD\p{Surrogate}]/u;

/** React has to render this row. Later rows can still take the fast path. */
export class UnprovenValue extends Error {}

function escaped(value: string): string {
  if (REPAIRED.test(value)) throw new UnprovenValue("a value holds a NUL or a broken character");
  return escapeHtml(value);
}

const tidied = (value: string): string => tidyLink(escaped(value));

function previewSlots(id: number, { limit, unit }: Padding): { text: Slot; padding: Slot } {
  const pad = ({ length }: string): string =>
    length < limit ? `<div>${unit.repeat(limit - length)}</div>` : "";
  // The renderer drops half of an emoji that the cut leaves.
  const cut = (value: string): string => value.slice(0, limit).replace(/\p{Surrogate}$/u, "");
  const write = (value: string): string => escaped(value) && escapeHtml(cut(value));
  return { text: { id, write }, padding: { id, write: pad } };
}

/** Builds a stencil from a shape's HTML, rendered with markers as values. Throws if a marker is changed, missing or repeated. */
export function htmlStencil(marked: string, holes: Hole[]): Stencil {
  const previews = new Map<number, { text: Slot; padding: Slot }>();
  let html = marked;
  for (const [id, hole] of holes.entries()) {
    if (hole !== "preview") continue;
    const padding = findPadding(html, id);
    // With other attributes after its mark, the renderer wouldn't see that the text was cut.
    if (!padding || !/data-skip-in-text="true">[^<>]*$/.test(html.slice(0, padding.start))) {
      throw new Unproven("a <Preview> that we don't know");
    }
    previews.set(id, previewSlots(id, padding));
    html = `${html.slice(0, padding.start)}\0${html.slice(padding.end)}`;
  }
  const seen = new Set<number>();
  const found = splitAtMarkers(html);
  const pieces = found.flatMap((piece, index): (string | Slot)[] => {
    if (typeof piece === "string") return [piece.replace(/^\0/, "")];
    const { id } = piece;
    const preview = previews.get(id);
    if ((seen.has(id) && !preview) || (!piece.escaped && holes[id] !== "link")) {
      throw new Unproven("a value in a place where React doesn't simply print it");
    }
    seen.add(id);
    if (!preview) return [{ id, write: piece.escaped ? escaped : tidied }];
    return String(found[index + 1]).startsWith("\0") ? [preview.text, preview.padding] : [preview.text];
  });
  if (seen.size < holes.length) throw new Unproven("a value that React leaves out");
  return createStencil(pieces);
}
