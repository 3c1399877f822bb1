import { unescapeHtml } from "../../templates/analysis/markers.js";
import type { Part } from "./parts.js";

export type Delimiters = [left: string, right: string];

const KEYWORDS =
  "if|range|with|template|block|define|and|or|not|len|index|slice|print|printf|html|js|urlquery|call|eq|ne|lt|le|gt|ge";
/** How one of Go's actions starts. Other text between the delimiters, as in `calc((a + b) * (c))`, is copy. */
const ACTION = String.raw`(?:- )?\s*(?:\.(?!\d|\.)|\$(?!\d)|/\*|(?:end|else|break|continue)\b|(?:(?:${KEYWORDS})\s+)+(?:\d+\s+)?[.$"&(])`;

const quoted = (text: string): string => text.replace(/[^\w]/g, "\\$&");

/** Splits text at the actions that its author wrote for Go. There are none unless `--delims` was given. */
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
