import {
  escapeHtml,
  findPadding,
  hasMarker,
  MARKER_PATTERN,
  splitAtMarkers,
  unescapeHtml,
} from "../../templates/analysis/markers.js";
import { isConditional } from "../../templates/html/flow.js";
import { TRUE } from "../trace/expr.js";
import { NotExportable } from "../trace/refusal.js";
import { type Control, type Marks, nest } from "./marks.js";
import {
  branch,
  type Delimiters,
  flatten,
  mapParts,
  type Part,
  type Piece,
  splitAtActions,
} from "./parts.js";

const TAG_REST = `(?:[^>"']|"[^"]*"|'[^']*')*>`;
const MARKUP = new RegExp(
  [
    String.raw`(?<comment><!--(?:-?>|.*?-->)|<!\[[^>]*>)`,
    `(?<sheet><(?<kind>style|script)\\b${TAG_REST}.*?</\\k<kind>>)`,
    `(?<title><title>${MARKER_PATTERN}</title>)`,
    `(?<tag><[a-z]${TAG_REST})`,
    "[^<]+|<",
  ].join("|"),
  "gis",
);
const ATTRIBUTE = /(\s[^\s"'=]+="[^"]*")/;
/** URL attributes. Go's html/template would percent-encode a value in them, but React doesn't. */
const ADDRESS = /href|src|ur[il]|^(background|action|cite|poster)$/i;

type Token = Part | Control;
type Context = "text" | "attribute" | "style" | "sheet" | "comment";

const isFixed = (pieces: Piece[]): boolean => pieces.every((piece) => typeof piece === "string");

/** Converts React's HTML, with its markers, to parts. */
export function htmlParts(marked: string, { all }: Marks, delimiters: Delimiters | undefined): Part[] {
  const seen = new Set<number>();

  function preview(id: number, parts: Part[]): Part[] {
    const limit = findPadding(marked, id)?.limit ?? Number.POSITIVE_INFINITY;
    const written = parts.some(
      (part) => typeof part === "string" && splitAtActions(part, delimiters, false).length > 1,
    );
    const whole = (pieces: Piece[]): Part[] =>
      isFixed(pieces) ? [escapeHtml(pieces.join("").slice(0, limit))] : [{ is: "preview", limit, pieces }];
    return (!written && Number.isFinite(limit) && flatten(parts, whole)) || inContext(parts, "text", true);
  }

  function inContext(parts: Part[], context: Context, escaped: boolean): Part[] {
    const isCss = context === "style" || context === "sheet";
    const as = isCss ? "css" : context === "text" && !escaped ? "markup" : "text";
    const escapes = escaped || context === "attribute" || context === "style";
    return mapParts(parts, (part): Part[] => {
      if (typeof part !== "string") return [part.is === "print" ? { ...part, as } : part];
      return fixedText(escapes ? escapeHtml(part) : part, context);
    });
  }

  function fixedText(text: string, context: Context): Part[] {
    const parts = splitAtActions(text, delimiters, true);
    return parts.map((part) =>
      context === "comment" && typeof part === "string" ? { is: "comment", text: part } : part,
    );
  }

  function tokens(text: string, context: Context): Token[] {
    return splitAtMarkers(text).flatMap((piece): Token[] => {
      if (typeof piece === "string") return fixedText(piece, context);
      const mark = all[piece.id]?.mark;
      seen.add(piece.id);
      if (mark?.is === "preview") return preview(piece.id, mark.parts);
      return mark?.is === "value" ? inContext(mark.parts, context, piece.escaped) : mark ? [mark] : [];
    });
  }

  function attribute(text: string): Token[] {
    const [, name = "", value = ""] = /^\s([^=]+)="(.*)"$/s.exec(text) ?? [];
    if (!hasMarker(value)) return tokens(text, "attribute");
    const [first] = splitAtMarkers(value);
    const mark = typeof first === "object" ? all[first.id]?.mark : undefined;
    const given = (mark?.is === "value" && mark.given) || TRUE;
    const inner = nest(tokens(value, name === "style" ? "style" : "attribute"));
    const whole = (pieces: Piece[]): Part[] => {
      if (isFixed(pieces)) return [`${name}="${pieces.join("")}"`];
      const plain = pieces.map((piece) => (typeof piece === "string" ? unescapeHtml(piece) : piece));
      return [{ is: "address", name, pieces: plain }];
    };
    const address = ADDRESS.test(name) ? flatten(inner, whole) : undefined;
    return [" ", ...branch(given, address ?? [`${name}="`, ...inner, '"'])];
  }

  const flat = [...marked.matchAll(MARKUP)].flatMap(({ 0: text, groups = {} }): Token[] => {
    if (groups.comment) {
      if (text.startsWith("<![") || isConditional(text.slice("<!--".length))) return tokens(text, "comment");
      tokens(text, "comment");
      return [];
    }
    if (groups.tag)
      return text
        .split(ATTRIBUTE)
        .flatMap((piece, at) => (at % 2 ? attribute(piece) : tokens(piece, "attribute")));
    const found = groups.title && splitAtMarkers(text)[1];
    const mark = typeof found === "object" ? all[found.id]?.mark : undefined;
    if (mark?.is === "preview") return branch(mark.guard, nest(tokens(text, "text")));
    return tokens(text, groups.sheet ? "sheet" : "text");
  });
  const lost = all.find((_, id) => !seen.has(id));
  if (lost) {
    const message = "React or a component changes or drops a value here, so the export would not match it.";
    throw new NotExportable(
      message,
      "Print the prop as an element's text, or in an attribute such as href or alt.",
      lost.at,
    );
  }
  return nest(flat);
}
