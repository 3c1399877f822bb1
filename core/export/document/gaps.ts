/**
 * In the text part, the gap between two words is the widest one that the blocks between them need. Those blocks depend
 * on the branches taken, so a gap is held back until the next word, and may itself be an `if`.
 */
import { apply } from "../trace/expr.js";
import { allParts, branch, joined, type Part } from "./parts.js";

/** White space, or `if`s of it. */
type Gap = Part[];

/** Marks the gap before the first word, which is never written. */
const START = "\0";

const breaksIn = (space: string): number => space.split("\n").length - 1;

function wider(before: string, after: string): string {
  if (before.startsWith(START)) return START + (after.includes("\n") ? after : "").replace(/^\s*\n/, "");
  const breaks = Math.max(breaksIn(before), breaksIn(after));
  if (breaks === 0) return before || after;
  return "\n".repeat(breaks) + (after.includes("\n") ? after : before).replace(/^\s*\n/, "");
}

function mapGap([part = ""]: Gap, change: (space: string) => string): Gap {
  if (typeof part === "string") return joined([change(part)]);
  return part.is === "if" ? branch(part.test, mapGap(part.yes, change), mapGap(part.no, change)) : [];
}

const written = (gap: Gap): Part[] => mapGap(gap, (space) => space.replace(START, ""));

function startsWithWord([part = ""]: Part[]): boolean {
  if (typeof part === "string") return /^[^ \n]/.test(part);
  return part.is === "if" ? startsWithWord(part.yes) && startsWithWord(part.no) : part.is !== "range";
}

function flow(parts: Part[], before: Gap): { parts: Part[]; gap: Gap } {
  const result: Part[] = [];
  let gap = before;
  for (const part of parts) {
    if (typeof part === "string") {
      const lead = /^[ \n]*/.exec(part)?.[0] ?? "";
      const words = part.slice(lead.length).replace(/(?<![ \n])[ \n]+$/, "");
      gap = mapGap(gap, (space) => wider(space, lead));
      if (words === "") continue;
      result.push(...written(gap), words);
      gap = [part.slice(lead.length + words.length)];
    } else if (part.is === "if") {
      if (startsWithWord([part])) {
        result.push(...written(gap));
        gap = [];
      }
      const [yes, no] = [flow(part.yes, gap), flow(part.no, gap)];
      result.push(...branch(part.test, yes.parts, no.parts));
      gap = branch(part.test, yes.gap, no.gap);
    } else if (part.is === "range") {
      // A test on the last item can't be repeated after the loop, so use the widest of its gaps.
      const ends = allParts(flow(part.body, []).gap).filter((space) => typeof space === "string");
      const end = [ends.reduce(wider, "")];
      const body = flow(part.body, branch({ op: "index", loop: part.loop }, end, gap)).parts;
      result.push({ ...part, body });
      gap = branch(apply("length", part.list), end, gap);
    } else {
      result.push(...written(gap), part);
      gap = [];
    }
  }
  return { parts: joined(result), gap };
}

/** The text renderer laid out each `if` and `range` as a word. This removes the extra whitespace that those leave. */
export const closeGaps = (parts: Part[]): Part[] => flow(parts, [START]).parts;
