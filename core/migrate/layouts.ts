import { basename, dirname, extname, join, relative, resolve } from "node:path";
import fastGlob from "fast-glob";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { ancestors } from "../host/detect/package-json.js";
import { isFile } from "../host/text-file.js";
import { type Reading, type Source, sourceOf } from "../scanner/engines/engine.js";
import { mapBodies, type Part, type Piece } from "../scanner/engines/form.js";
import { isBalanced } from "./balance.js";

const BODY = /(?:\{\{\{~?|<%-)\s*(body|content)\s*(?:~?\}\}\}|-?%>)/;
const NAMED_LAYOUT = /\{\{!<\s*(\S+?)\s*\}\}/;
const USUAL = /(^|\/)(main|default|layout|base)\.\w+$/;
const LEVELS_UP = 3;

export interface LayoutTemplate {
  source: Source;
  /** The variable that takes the template's HTML. */
  body: string;
}

export function layoutOf(source: Source): LayoutTemplate {
  const body = BODY.exec(source.text)?.[1];
  if (body) return { source, body };
  throw new EmailError(
    "not_a_layout",
    `${source.file} has no place for a template.`,
    "A layout holds {{{body}}} or <%- body %>.",
  );
}

/**
 * Guesses the layout that the app's settings wrap around a fragment, as express-handlebars and express-ejs-layouts do.
 */
export function findLayout({ file, text }: Source, root: string): LayoutTemplate | undefined {
  if (BODY.test(text)) return undefined;
  const extension = extname(file);
  const named = NAMED_LAYOUT.exec(text)?.[1]?.replace(/\.\w+$/, "");
  const patterns = [`layout{,s}/*${extension}`, `{,_,*-}{layout,base,main}${extension}`];
  for (const dir of ancestors(dirname(file)).slice(0, LEVELS_UP)) {
    if (relative(root, dir).startsWith("..")) break;
    const files = named
      ? [dir, join(dir, "layouts")].map((folder) => resolve(folder, named + extension))
      : fastGlob.sync(patterns, { cwd: dir, absolute: true }).sort();
    const layouts = files
      .filter(isFile)
      .map(sourceOf)
      .filter((layout) => BODY.test(layout.text));
    const forMail = layouts.filter((layout) => /mail/i.test(basename(layout.file)));
    const likely = forMail.length > 0 ? forMail : layouts;
    const source = likely.length === 1 ? likely[0] : likely.find((layout) => USUAL.test(layout.file));
    // A layout further up may belong to the app's web pages.
    if (source && (named || dir === dirname(file) || /mail/i.test(relative(root, source.file))))
      return layoutOf(source);
  }
  return undefined;
}

export function layoutName({ source }: LayoutTemplate): string {
  const name = basename(source.file, extname(source.file));
  return USUAL.test(basename(source.file)) ? "layout" : /layout/i.test(name) ? name : `${name}-layout`;
}

export function withSlot(pieces: Piece[], body: string): Piece[] {
  return pieces.map((piece) =>
    piece.kind === "output" && piece.raw && piece.value.kind === "prop" && piece.value.name === body
      ? { kind: "slot", name: "children", fallback: [] }
      : mapBodies(piece, (inner) => withSlot(inner, body)),
  );
}

/**
 * A header that opens tags and a footer that closes them can't be separate components. This joins them into a layout.
 */
export function joinHeaderAndFooter(pieces: Piece[], { parts }: Reading): Piece[] {
  const isHalf = (piece: Piece): boolean => piece.kind === "use" && !isBalanced([piece]);
  const [start, end] = [pieces.findIndex(isHalf), pieces.findLastIndex(isHalf)];
  const [header, footer, children] = [pieces[start], pieces[end], pieces.slice(start + 1, end)];
  if (start === end || header?.kind !== "use" || footer?.kind !== "use") return pieces;
  const agree = Object.entries(header.args).every(
    ([name, value]) => JSON.stringify(footer.args[name] ?? value) === JSON.stringify(value),
  );
  const movable =
    !children.some(({ kind }) => kind === "let") ||
    Object.values(footer.args).every(({ kind }) => kind === "prop");
  if (!agree || !movable || !isBalanced([header, footer]) || !isBalanced(children)) return pieces;
  const key = `${header.part.file}+${footer.part.file}`;
  const slot: Piece = { kind: "slot", name: "children", fallback: [] };
  const part: Part = parts.get(key) ?? {
    name: "layout",
    file: header.part.file,
    pieces: [...header.part.pieces, slot, ...footer.part.pieces],
  };
  parts.set(key, part);
  const use: Piece = { kind: "use", part, args: { ...header.args, ...footer.args }, slots: { children } };
  return [...pieces.slice(0, start), use, ...pieces.slice(end + 1)];
}
