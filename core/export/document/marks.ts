import { marker } from "../../templates/analysis/markers.js";
import type { Expr, Read } from "../trace/expr.js";
import { cursor } from "../trace/refusal.js";
import { branch, joined, type Part } from "./parts.js";

/** What a marker in the rendered HTML stands for. */
type Mark =
  /** In an attribute, `given` says when the attribute is there at all. */
  | { is: "value"; parts: Part[]; given?: Expr }
  /** React moves a preview's title to the head, out from under `guard`. */
  | { is: "preview"; parts: Part[]; guard: Expr }
  | Control;

export type Control =
  | { is: "open-if"; test: Expr }
  | { is: "open-range"; loop: number; list: Read; numbered: boolean }
  | { is: "else" | "end" };

export interface Marks {
  /** By a marker's id, each with the offset of the code that it came from. */
  all: { mark: Mark; at: number }[];
  add(mark: Mark): string;
}

export function createMarks(): Marks {
  const all: Marks["all"] = [];
  return { all, add: (mark) => marker(all.push({ mark, at: cursor.at }) - 1) };
}

const isControl = (token: Part | Control): token is Control =>
  typeof token !== "string" && /^(open-|else$|end$)/.test(token.is);

/** Turns the controls in a flat list into parts that hold others. */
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
