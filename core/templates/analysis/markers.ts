import { randomBytes } from "node:crypto";

// No template holds this, and React, Tailwind and the text step all leave letters and digits alone.
const NONCE = `zq${randomBytes(8).toString("hex")}x`;

/** Stands in for a value while React renders. What becomes of its `&` shows how that place is escaped. */
export const marker = (id: number): string => `${NONCE}${id}&z`;

export const MARKER_PATTERN = `${NONCE}(\\d+)&(amp;)?z`;

export interface Found {
  id: number;
  escaped: boolean;
}

export function hasMarker(text: string): boolean {
  return text.includes(NONCE);
}

/** Text and markers, in order. No text is empty. */
export function splitAtMarkers(text: string): (string | Found)[] {
  const pieces = text.split(new RegExp(MARKER_PATTERN));
  return pieces.flatMap((piece, index): (string | Found)[] => {
    if (index % 3 === 0) return piece ? [piece] : [];
    return index % 3 === 1 ? [{ id: Number(piece), escaped: pieces[index + 1] !== undefined }] : [];
  });
}

/** `<Preview>` cuts its text at `limit`, and pads shorter text with one `unit` for each missing character. */
export interface Padding {
  limit: number;
  unit: string;
}

/** Finds the padding after the marker of a `<Preview>`, and reads the rule from it: versions differ. */
export function findPadding(
  html: string,
  id: number,
): (Padding & { start: number; end: number }) | undefined {
  const printed = marker(id).replace("&", "&amp;");
  const match = new RegExp(`${printed}(<div>([^<]+)</div>)`).exec(html);
  const [, whole, padding] = match ?? [];
  if (!match || !whole || !padding) return undefined;
  const unit = padding.slice(0, (padding + padding).indexOf(padding, 1));
  const start = match.index + printed.length;
  return { limit: marker(id).length + padding.length / unit.length, unit, start, end: start + whole.length };
}

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#x27;",
};

/** Byte for byte as React does it. */
export function escapeHtml(text: string): string {
  return /[&<>"']/.test(text) ? text.replace(/[&<>"']/g, (character) => ENTITIES[character] ?? "") : text;
}

/** Undoes `escapeHtml`. */
export function unescapeHtml(html: string): string {
  const characters = Object.keys(ENTITIES);
  return html.replace(/&[#\w]+;/g, (entity) => characters.find((key) => ENTITIES[key] === entity) ?? entity);
}
