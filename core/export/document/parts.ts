import { unescapeHtml } from "../../templates/analysis/markers.js";
import { type Expr, not, type Read } from "../trace/expr.js";

/** A piece of a template, independent of the output format. A string is output unchanged. */
export type Part =
  | string
  /** `as` is how it is escaped in HTML. The text and the subject escape nothing. */
  | { is: "print"; expr: Expr; as: "text" | "css" | "markup" }
  | { is: "if"; test: Expr; yes: Part[]; no: Part[] }
  | { is: "range"; loop: number; list: Read; body: Part[]; numbered?: boolean }
  /** All or some of a comment that Outlook reads. */
  | { is: "comment"; text: string }
  /** An attribute that holds an address. Its strings aren't escaped yet. */
  | { is: "address"; name: string; pieces: Piece[] }
  /** The text of a `<Preview>`, cut at `limit`. Its strings aren't escaped yet. */
  | { is: "preview"; limit: number; pieces: Piece[] }
  /** A Go template action that the author wrote by hand, with its delimiters. */
  | { is: "verbatim"; text: string };

export type Piece = string | Expr;

export interface Parts {
  subject: Part[];
  html: Part[];
  text: Part[];
}

export const print = (expr: Expr): Part => ({ is: "print", expr, as: "text" });

/** Drops empty strings, and merges adjacent ones. */
export function joined<Item = Part>(parts: (Item | string)[]): (Item | string)[] {
  const result: (Item | string)[] = [];
  for (const part of parts) {
    const last = result.at(-1);
    if (typeof part === "string" && typeof last === "string") result[result.length - 1] = last + part;
    else if (part !== "") result.push(part);
  }
  return result;
}

export const sameParts = (a: Part[], b: Part[]): boolean => JSON.stringify(a) === JSON.stringify(b);

export function branch(test: Expr, yesParts: Part[], noParts: Part[] = []): Part[] {
  const [yes, no] = [joined(yesParts), joined(noParts)];
  if (test.op === "literal") return test.value ? yes : no;
  if (sameParts(yes, no)) return yes;
  if (yes.length === 0 || (test.op === "not" && no.length > 0)) return branch(not(test), no, yes);
  // `if value: print value` needs no test, because an empty string prints nothing.
  if (no.length === 0 && test.op === "read" && test.type === "string" && sameParts(yes, [print(test)]))
    return yes;
  return [{ is: "if", test, yes, no }];
}

/** Maps each leaf part. */
export function mapParts(parts: Part[], change: (part: Part) => Part[]): Part[] {
  return joined(
    parts.flatMap((part): Part[] => {
      if (typeof part === "string") return change(part);
      if (part.is === "if")
        return [{ ...part, yes: mapParts(part.yes, change), no: mapParts(part.no, change) }];
      return part.is === "range" ? [{ ...part, body: mapParts(part.body, change) }] : change(part);
    }),
  );
}

/** Every part, at any depth. */
export function allParts(parts: Part[]): Part[] {
  return parts.flatMap((part) => {
    if (typeof part === "string") return [part];
    const inner = part.is === "if" ? [...part.yes, ...part.no] : part.is === "range" ? part.body : [];
    return [part, ...allParts(inner)];
  });
}

const MAX_FLATTENED = 64;

/** Hoists every `if` outwards, for a place that needs its text in one piece. Undefined if that is impossible. */
export function flatten(parts: Part[], whole: (pieces: Piece[]) => Part[]): Part[] | undefined {
  let count = 0;
  function walk([part, ...others]: Part[], pieces: Piece[]): Part[] | undefined {
    if (part === undefined) return ++count > MAX_FLATTENED ? undefined : whole(pieces);
    if (typeof part === "string") return walk(others, [...pieces, part]);
    if (part.is === "print") return walk(others, [...pieces, part.expr]);
    if (part.is !== "if") return undefined;
    const yes = walk([...part.yes, ...others], pieces);
    const no = yes && walk([...part.no, ...others], pieces);
    return no && branch(part.test, yes, no);
  }
  return walk(parts, []);
}

export type Delimiters = [left: string, right: string];

const KEYWORDS =
  "if|range|with|template|block|define|and|or|not|len|index|slice|print|printf|html|js|urlquery|call|eq|ne|lt|le|gt|ge";
/** The start of a Go action. Other text between the delimiters, as in `calc((a + b) * (c))`, stays text. */
const ACTION = String.raw`(?:- )?\s*(?:\.(?!\d|\.)|\$(?!\d)|/\*|(?:end|else|break|continue)\b|(?:(?:${KEYWORDS})\s+)+(?:\d+\s+)?[.$"&(])`;

const quoted = (text: string): string => text.replace(/[^\w]/g, "\\$&");

/** Splits text at hand-written Go actions. These are recognised only with `--delims`. */
export function splitAtActions(text: string, delimiters: Delimiters | undefined, escaped: boolean): Part[] {
  if (!delimiters) return [text];
  const [left, right] = delimiters.map(quoted);
  const pattern = new RegExp(`(${left}(?=${ACTION})(?:(?!${left})[^\\n<]){1,500}?${right})`);
  return text
    .split(pattern)
    .map((piece, at) =>
      at % 2 === 0 ? piece : { is: "verbatim", text: escaped ? unescapeHtml(piece) : piece },
    );
}
