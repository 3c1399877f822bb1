import { type Expr, type Local, literal, member, op, prop, Unconvertible, variable } from "../form.js";

/** One level of Handlebars' context. With no `value`, it is the template's props. */
export interface Frame {
  value?: Expr;
  /** A partial's arguments, which hide the context's own fields. */
  hash?: Map<string, Expr>;
}

export interface Loop {
  list: Expr;
  index: Local;
  key?: Local;
}

export interface Names {
  /** The innermost comes last. */
  frames: Frame[];
  blockParams: Map<string, Expr>;
  loops: Loop[];
  /** True inside a partial that is being read as a component. */
  isolated: boolean;
}

/** Thrown when a partial reads its caller's context. It can't be a component, so it is read again inline. */
export class NeedsCaller extends Error {}

export function fieldOf({ value, hash }: Frame, name: string): Expr {
  return hash?.get(name) ?? (value ? step(value, name) : prop(name));
}

function step(of: Expr, key: string): Expr {
  return /^\d+$/.test(key) ? op("index", of, literal(Number(key))) : member(of, key);
}

function dataOf(name: string, loop: Loop | undefined): Expr {
  if (!loop) throw new Unconvertible(`@${name} has no value here`);
  const index = variable(loop.index);
  if (name === "index" || name === "key") return name === "key" && loop.key ? variable(loop.key) : index;
  if (name === "first") return op("===", index, literal(0));
  if (name === "last") return op("===", index, op("-", member(loop.list, "length"), literal(1)));
  throw new Unconvertible(`@${name} has no value here`);
}

export function resolvePath({ parts, depth, data, original }: hbs.AST.PathExpression, names: Names): Expr {
  const [first, ...rest] = parts;
  if (data) {
    const loop = names.loops.at(-1 - depth);
    if (names.isolated && (first === "root" || !loop)) throw new NeedsCaller();
    const [name, ...others] = rest;
    return first === "root" && name ? others.reduce(step, prop(name)) : dataOf(first ?? "", loop);
  }
  const frame = names.frames.at(-1 - depth);
  if (first === undefined || !frame) {
    if (frame?.value) return frame.value;
    throw names.isolated ? new NeedsCaller() : new Unconvertible(`${original} stands for all the data`);
  }
  const param = /^(\.|this\b)/.test(original) ? undefined : names.blockParams.get(first);
  return rest.reduce(step, param ?? fieldOf(frame, first));
}
