import { viewOf } from "../trace/lists.js";
import { assuming, narrow, reduce } from "../trace/paths.js";
import { Refusal } from "../trace/refusal.js";
import { Choice, Joined, List, Symbolic, Unusable, Value } from "../trace/symbolic.js";
import type { Marks } from "./marks.js";
import { branch, joined, type Part, print } from "./parts.js";

/** Whether React would print only text for this value, if anything. */
export function isTextual(value: unknown): boolean {
  if (value instanceof Choice) return isTextual(value.yes) && isTextual(value.no);
  return value instanceof Value || value instanceof Joined || typeof value !== "object" || value === null;
}

/** The text that React prints for a value. */
export function partsOf(given: unknown): Part[] {
  const value = narrow(given);
  if (value instanceof Unusable) throw value.refusal();
  if (value instanceof Value) return [print(value.expr)];
  if (value instanceof Joined) return partsOf(value.pieces);
  if (Array.isArray(value)) return joined(value.flatMap(partsOf));
  if (value instanceof Choice) {
    const test = reduce(value.test);
    const side = (answer: boolean): Part[] =>
      assuming(test, answer, () => partsOf(answer ? value.yes : value.no));
    return branch(test, side(true), side(false));
  }
  if (value instanceof List) {
    const { loop, item, keep } = viewOf(value);
    const body = branch(
      keep,
      assuming(keep, true, () => partsOf(item)),
    );
    return [{ is: "range", loop, list: value.source, body }];
  }
  if (typeof value === "object" && value !== null)
    throw new Refusal("An element or an object stands where only text can.", "Give it text.");
  return typeof value === "string" || typeof value === "number" ? joined([String(value)]) : [];
}

/** The value as a string for React, with a marker for each piece that isn't fixed. */
export function marked(value: unknown, marks: Marks): unknown {
  if (!(value instanceof Symbolic || Array.isArray(value))) return value;
  return partsOf(value)
    .map((part) => (typeof part === "string" ? part : marks.add({ is: "value", parts: [part] })))
    .join("");
}
