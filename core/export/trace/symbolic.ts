import { type Element, isElement, isPlain } from "../../templates/analysis/components.js";
import type { Shape } from "../props.js";
import { and, type Expr, type Read, sameExpr } from "./expr.js";
import { NotExportable } from "./refusal.js";

/** A placeholder, during tracing, for a value that is known only when the exported template runs. */
export abstract class Symbolic {
  /** Names it in an error. */
  abstract readonly label: string;

  [Symbol.toPrimitive](): never {
    throw new NotExportable(`${this.label} is used in a way that only JavaScript can evaluate.`);
  }
}

function labelOf(expr: Expr): string | undefined {
  if (expr.op === "read") return `${expr.loop ? "A list's item" : "The prop"} ${expr.path.join(".")}`.trim();
  return "args" in expr ? expr.args.map(labelOf).find(Boolean) : undefined;
}

/** A string or a number. `options` are all that its type allows. */
export class Value extends Symbolic {
  readonly label: string;
  readonly expr: Expr;
  readonly options: string[] | undefined;

  constructor(expr: Expr, options?: string[]) {
    super();
    this.label = labelOf(expr) ?? "A list's index";
    this.expr = expr;
    this.options = options;
  }
}

/** One of two values. A boolean prop is a choice of true and false, an optional one of itself and undefined. */
export class Choice extends Symbolic {
  readonly label = "A value that depends on a prop";
  readonly test: Expr;
  readonly yes: unknown;
  readonly no: unknown;

  constructor(test: Expr, yes: unknown, no: unknown) {
    super();
    this.test = test;
    this.yes = yes;
    this.no = no;
  }
}

/** Text made of several pieces. */
export class Concatenation extends Symbolic {
  readonly label = "Text that holds a prop";
  readonly pieces: unknown[];

  constructor(pieces: unknown[]) {
    super();
    this.pieces = pieces;
  }
}

/** What `map`, `filter` and `slice` have made of each item of a list. */
export interface View {
  loop: number;
  item: unknown;
  index: unknown;
  keep: Expr;
}

export class List extends Symbolic {
  readonly label: string;
  readonly source: Read;
  readonly itemShape: Shape;
  readonly view: View | undefined;

  constructor(source: Read, itemShape: Shape, view?: View) {
    super();
    this.label = labelOf(source) ?? "";
    this.source = source;
    this.itemShape = itemShape;
    this.view = view;
  }
}

/** A value that may be passed around, but throws when it is used. */
export class Unusable extends Symbolic {
  readonly label: string;
  readonly hint: string;

  constructor(label: string, hint: string) {
    super();
    this.label = label;
    this.hint = hint;
  }

  toError(): NotExportable {
    return new NotExportable(`${this.label}.`, this.hint);
  }

  override [Symbol.toPrimitive](): never {
    throw this.toError();
  }
}

export const isAbsent = (value: unknown): value is null | undefined => value === undefined || value === null;

export const isNode = (value: unknown): value is Element =>
  typeof value === "object" && value !== null && isElement(value);

/** The first symbolic value in `value` or its arrays and plain objects. It doesn't look into elements. */
export function findSymbolic(value: unknown, seen = new Set<unknown>()): Symbolic | undefined {
  if (value instanceof Symbolic) return value;
  if (!(Array.isArray(value) || isPlain(value)) || seen.has(value)) return undefined;
  seen.add(value);
  for (const item of Object.values(value)) {
    const found = findSymbolic(item, seen);
    if (found) return found;
  }
  return undefined;
}

export const leavesOf = (value: unknown): unknown[] =>
  value instanceof Choice ? [...leavesOf(value.yes), ...leavesOf(value.no)] : [value];

function same(a: unknown, b: unknown): boolean {
  if (a instanceof Value && b instanceof Value) return sameExpr(a.expr, b.expr);
  if (a instanceof Choice && b instanceof Choice)
    return sameExpr(a.test, b.test) && same(a.yes, b.yes) && same(a.no, b.no);
  if (a instanceof Concatenation && b instanceof Concatenation)
    return a.pieces.length === b.pieces.length && a.pieces.every((piece, at) => same(piece, b.pieces[at]));
  return Object.is(a, b);
}

export function choose(test: Expr, yes: unknown, no: unknown): unknown {
  if (test.op === "literal") return test.value ? yes : no;
  if (same(yes, no)) return yes;
  if (yes instanceof Choice && same(yes.no, no)) return choose(and(test, yes.test), yes.yes, no);
  return new Choice(test, yes, no);
}

export const mapLeaves = (value: unknown, change: (leaf: unknown) => unknown): unknown =>
  value instanceof Choice
    ? choose(value.test, mapLeaves(value.yes, change), mapLeaves(value.no, change))
    : change(value);

/** Where in the bundle each element was made. */
export const elementOffsets = new WeakMap<object, number>();

/** Like `choose`, but shares what both sides have in common, so that one `if` doesn't duplicate the whole mail. */
export function mergeBranches(test: Expr, yes: unknown, no: unknown): unknown {
  if (yes === no) return yes;
  if (yes instanceof Choice && no instanceof Choice && sameExpr(yes.test, no.test))
    return choose(yes.test, mergeBranches(test, yes.yes, no.yes), mergeBranches(test, yes.no, no.no));
  if (Array.isArray(yes) && Array.isArray(no) && yes.length === no.length)
    return yes.map((item, at) => mergeBranches(test, item, no[at]));
  if (isPlain(yes) && isPlain(no) && Object.keys(yes).join() === Object.keys(no).join())
    return Object.fromEntries(Object.keys(yes).map((key) => [key, mergeBranches(test, yes[key], no[key])]));
  const props = isNode(yes) && isNode(no) && yes.type === no.type && mergeBranches(test, yes.props, no.props);
  if (!isNode(yes) || !isPlain(props)) return choose(test, yes, no);
  const element = { ...yes, props };
  elementOffsets.set(element, elementOffsets.get(yes) ?? 0);
  return element;
}
