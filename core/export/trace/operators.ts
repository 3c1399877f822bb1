import {
  type Arithmetic,
  apply,
  type Comparison,
  compare,
  type Expr,
  FALSE,
  ifThenElse,
  literal,
  not,
  or,
  TRUE,
  typeOf,
} from "./expr.js";
import { assuming, explore, narrow, resolveChoice, simplify } from "./paths.js";
import { NotExportable } from "./refusal.js";
import {
  Choice,
  Concatenation,
  choose,
  findSymbolic,
  isAbsent,
  List,
  leavesOf,
  mapLeaves,
  Symbolic,
  Unusable,
  Value,
} from "./symbolic.js";

const ARITHMETIC: Record<string, Arithmetic> = { "+": "add", "-": "sub", "*": "mul", "/": "div", "%": "mod" };
const ORDER: Record<string, Comparison> = { "<": "lt", "<=": "le", ">": "gt", ">=": "ge" };

/** The condition under which `leafTest` is true for the value, over all of its choices. */
export function testOf(given: unknown, leafTest: (leaf: unknown) => Expr): Expr {
  const value = narrow(given);
  if (value instanceof Unusable) throw value.toError();
  if (!(value instanceof Choice)) return simplify(leafTest(value));
  const test = simplify(value.test);
  const branch = (answer: boolean): Expr =>
    assuming(test, answer, () => testOf(answer ? value.yes : value.no, leafTest));
  return ifThenElse(test, branch(true), branch(false));
}

function hasText(piece: unknown): Expr {
  if (piece instanceof List) return apply("length", piece.source);
  return typeName(piece) === "number" ? TRUE : truthy(piece);
}

export const truthy = (value: unknown): Expr =>
  testOf(value, (leaf) => {
    if (leaf instanceof Concatenation) return or(...leaf.pieces.map((piece) => testOf(piece, hasText)));
    return leaf instanceof Value ? leaf.expr : literal(Boolean(leaf));
  });

export function typeName(value: unknown): string {
  if (value instanceof Value) return typeOf(value.expr);
  return value instanceof Concatenation ? "string" : typeof value;
}

/** Joins values as a template literal does, except that a missing prop gives "" and not "undefined". */
export function concat(values: unknown[]): unknown {
  const asText = (leaf: unknown): unknown => {
    if (leaf instanceof List)
      throw new NotExportable(`${leaf.label} is a list, used as text.`, "Use .join() or .map().");
    return leaf instanceof Symbolic ? leaf : String(leaf ?? "");
  };
  const pieces = values.flatMap((value) => {
    if (value instanceof Concatenation) return value.pieces;
    return [value instanceof Symbolic ? mapLeaves(narrow(value), asText) : String(value)];
  });
  return findSymbolic(pieces) ? new Concatenation(pieces.filter((piece) => piece !== "")) : pieces.join("");
}

function exprOf(value: unknown, operator: string): Expr {
  if (value instanceof Value) return value.expr;
  if (typeof value === "string" || (typeof value === "number" && Number.isFinite(value)))
    return literal(value);
  const label = value instanceof Symbolic ? value.label : "A value";
  throw new NotExportable(`${label} can't be used with ${operator} outside JavaScript.`);
}

function equals(a: unknown, b: unknown, operator: string): Expr {
  if (isAbsent(a) || isAbsent(b)) return FALSE;
  if (typeName(a) === typeName(b)) {
    const [left, right] = a instanceof Symbolic ? [a, b] : [b, a];
    return compare("eq", exprOf(left, operator), exprOf(right, operator));
  }
  if (operator.length === 3) return FALSE;
  throw new NotExportable(`${operator} compares a prop with a value of another type.`, `Use ${operator}=.`);
}

function onLeaves(operator: string, a: unknown, b: unknown): unknown {
  if (/^[=!]==?$/.test(operator)) {
    const test = equals(a, b, operator);
    return choose(operator[0] === "!" ? not(test) : test, true, false);
  }
  if (operator === "+" && [a, b].some((side) => typeName(side) === "string"))
    return concat([a ?? "", b ?? ""]);
  const [order, arithmetic] = [ORDER[operator], ARITHMETIC[operator]];
  if ((order || arithmetic) && (isAbsent(a) || isAbsent(b))) return order ? false : undefined;
  if (typeName(a) === "number" && typeName(b) === "number") {
    const [left, right] = [exprOf(a, operator), exprOf(b, operator)];
    if (order) return choose(compare(order, left, right), true, false);
    if (arithmetic) return new Value(apply(arithmetic, left, right));
  }
  throw new NotExportable(
    `${findSymbolic([a, b])?.label} can't be used with ${operator} outside JavaScript.`,
  );
}

export function binary(
  operator: string,
  a: unknown,
  b: unknown,
  native: (a: unknown, b: unknown) => unknown,
): unknown {
  if (!(a instanceof Symbolic || b instanceof Symbolic)) return native(a, b);
  const isText = (value: unknown): boolean => leavesOf(value).every((leaf) => typeName(leaf) === "string");
  if (operator === "+" && (isText(a) || isText(b))) return concat([a, b]);
  return explore(() => {
    const [left, right] = [resolveChoice(a), resolveChoice(b)];
    if (left instanceof Symbolic || right instanceof Symbolic) return onLeaves(operator, left, right);
    // The output formats don't distinguish null from undefined.
    if (isAbsent(left) && isAbsent(right)) return native(null, null);
    return operator in ARITHMETIC && (isAbsent(left) || isAbsent(right)) ? undefined : native(left, right);
  });
}

export function unary(operator: string, value: unknown, native: (value: unknown) => unknown): unknown {
  if (!(value instanceof Symbolic)) return native(value);
  if (operator === "!") return choose(truthy(value), false, true);
  return explore(() => {
    const leaf = resolveChoice(value);
    if (operator === "typeof") return typeName(leaf);
    return operator === "-" && leaf instanceof Symbolic ? onLeaves("-", 0, leaf) : native(leaf);
  });
}
