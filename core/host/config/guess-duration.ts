import { nearest } from "../suggest.js";

const SECONDS: Record<string, number> = { w: 604_800, d: 86_400, h: 3_600, m: 60, s: 1 };
const SPELLINGS = "seconds secs minutes mins hours hrs days weeks wks".split(" ");

function unitOf(word: string): string | undefined {
  // A month is not a minute, and nor is a millisecond.
  if (/^(mo|ms|mil|y)/.test(word)) return undefined;
  const letter = word.charAt(0);
  const known =
    SPELLINGS.some((name) => name.startsWith(word)) || nearest(word, SPELLINGS)?.startsWith(letter);
  return known ? letter : undefined;
}

/** The duration that `2 days`, `2D` or `1h 30m` stands for. A minus sign is kept. */
export function guessDuration(typed: string): string | undefined {
  const text = typed.trim().toLowerCase();
  if (text.length > 60 || !/^[+-]?(\d+(\.\d+)? *[a-z]+[ ,]*)+$/.test(text)) return undefined;
  const parts = [...text.matchAll(/([\d.]+) *([a-z]+)/g)].map(([, count, word = ""]) => ({
    count: Number(count),
    unit: unitOf(word) ?? "",
  }));
  const unit = parts.at(-1)?.unit ?? "";
  const count = parts.reduce(
    (sum, part) => sum + part.count * (Number(SECONDS[part.unit]) / Number(SECONDS[unit])),
    0,
  );
  return Number.isNaN(count) ? undefined : `${text.startsWith("-") ? "-" : ""}${count}${unit}`;
}
