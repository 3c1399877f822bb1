import { marker } from "../../templates/analysis/markers.js";
import type { Expr, Read } from "../trace/expr.js";
import { viewOf } from "../trace/lists.js";
import { assuming, narrow, simplify } from "../trace/paths.js";
import { cursor, NotExportable } from "../trace/refusal.js";
import { Choice, Concatenation, List, Symbolic, Unusable, Value } from "../trace/symbolic.js";
import { branch, joined, type Part, print } from "./parts.js";

/** What a marker in the rendered HTML stands for. */
type Mark =
  /** In an attribute, `given` is the condition under which the attribute is present. */
  | { is: "value"; parts: Part[]; given?: Expr }
  /** React hoists a preview's title to the head, outside its conditions. `guard` holds those. */
  | { is: "preview"; parts: Part[]; guard: Expr }
  | Control;

export type Control =
  | { is: "open-if"; test: Expr }
  | { is: "open-range"; loop: number; list: Read; numbered: boolean }
  | { is: "else" | "end" };

export interface Marks {
  /** Indexed by marker id. `at` is the offset of the code that produced the mark. */
  all: { mark: Mark; at: number }[];
  add(mark: Mark): string;
}

export function createMarks(): Marks {
  const all: Marks["all"] = [];
  return { all, add: (mark) => marker(all.push({ mark, at: cursor.at }) - 1) };
}

const isControl = (token: Part | Control): token is Control =>
  typeof token !== "string" && /^(open-|else$|end$)/.test(token.is);

/** Turns a flat list with open, else and end tokens into nested parts. */
export function nest(tokens: (Part | Control)[]): Part[] {
  let at = 0;
  function until(): { parts: Part[]; stop?: string } {
    const parts: Part[] = [];
    for (let token = tokens[at++]; token !== undefined; token = tokens[at++]) {
      if (!isControl(token)) parts.push(token);
      else if (token.is === "open-if") {
        const yes = until();
        parts.push(...branch(token.test, yes.parts, yes.stop === "else" ? until().parts : []));
      } else if (token.is === "open-range") {
        const body = until().parts;
        if (body.length > 0) parts.push({ ...token, is: "range", body });
      } else return { parts: joined(parts), stop: token.is };
    }
    return { parts: joined(parts) };
  }
  return until().parts;
}

/** Whether React would print only text for this value, if anything. */
export function isTextual(value: unknown): boolean {
  if (value instanceof Choice) return isTextual(value.yes) && isTextual(value.no);
  return (
    value instanceof Value || value instanceof Concatenation || typeof value !== "object" || value === null
  );
}

/** The text that React prints for a value. */
export function partsOf(given: unknown): Part[] {
  const value = narrow(given);
  if (value instanceof Unusable) throw value.toError();
  if (value instanceof Value) return [print(value.expr)];
  if (value instanceof Concatenation) return partsOf(value.pieces);
  if (Array.isArray(value)) return joined(value.flatMap(partsOf));
  if (value instanceof Choice) {
    const test = simplify(value.test);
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
    throw new NotExportable("An element or an object is used where only text is allowed.", "Give it text.");
  return typeof value === "string" || typeof value === "number" ? joined([String(value)]) : [];
}

/** The value as a string for React, with a marker for each piece that isn't fixed. */
export function marked(value: unknown, marks: Marks): unknown {
  if (!(value instanceof Symbolic || Array.isArray(value))) return value;
  return partsOf(value)
    .map((part) => (typeof part === "string" ? part : marks.add({ is: "value", parts: [part] })))
    .join("");
}
