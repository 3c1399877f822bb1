import type { Shape } from "../props.js";

/** A prop, or a part of one. `loop` names the loop whose item the path starts from; 0 is the props. */
export interface Read {
  op: "read";
  loop: number;
  path: (string | number)[];
  type: Shape["is"];
}

export type Comparison = "eq" | "lt" | "le" | "gt" | "ge";
export type Arithmetic = "add" | "sub" | "mul" | "div" | "mod";
type Operator = Comparison | Arithmetic | "not" | "and" | "or" | "defined" | "length" | "encode";

/** An expression that the exported template evaluates at run time. As a test, "", 0 and false are false. */
export type Expr =
  | Read
  | { op: "literal"; value: string | number | boolean }
  | { op: "index"; loop: number }
  | { op: Operator; args: Expr[] };

export const literal = (value: string | number | boolean): Expr => ({ op: "literal", value });
export const apply = (op: Operator, ...args: Expr[]): Expr => ({ op, args });
export const [TRUE, FALSE] = [literal(true), literal(false)];

export const keyOf = (expr: Expr): string => JSON.stringify(expr);
export const sameExpr = (a: Expr, b: Expr): boolean => a === b || keyOf(a) === keyOf(b);

export function typeOf(expr: Expr): string {
  if (expr.op === "read") return expr.type;
  if (expr.op === "literal") return typeof expr.value;
  if (expr.op === "encode") return "string";
  return /^(index|length|add|sub|mul|div|mod)$/.test(expr.op) ? "number" : "boolean";
}

/** A Go string can't be missing, so in every format an empty string counts as missing. */
export const defined = (read: Read): Expr => (read.type === "string" ? read : apply("defined", read));

export function not(test: Expr): Expr {
  if (test.op === "literal") return literal(!test.value);
  return (test.op === "not" && test.args[0]) || apply("not", test);
}

/** The prop that must be present and non-zero when this test is true, if there is one. */
export function nonZero(test: Expr): Read | undefined {
  if (test.op === "read") return test;
  const [left, right] = "args" in test ? test.args : [];
  if (left?.op !== "read" || right?.op !== "literal") return undefined;
  const { value } = right;
  const excludesZero =
    test.op === "eq" ? value : test.op === "gt" ? Number(value) >= 0 : test.op === "ge" && Number(value) > 0;
  return excludesZero ? left : undefined;
}

function connect(op: "and" | "or", tests: Expr[]): Expr {
  const decisive = op === "or";
  const flat = tests.flatMap((test) => (test.op === op ? test.args : [test]));
  if (flat.some((test) => test.op === "literal" && Boolean(test.value) === decisive))
    return literal(decisive);
  const implies = (test: Expr, other: Expr): boolean => {
    const read = op === "and" && test !== other && nonZero(test);
    return Boolean(read && sameExpr(defined(read), other));
  };
  const unique = [...new Map(flat.map((test) => [keyOf(test), test])).values()];
  const args = unique.filter((test) => test.op !== "literal" && !unique.some((one) => implies(one, test)));
  return args.length > 1 ? { op, args } : (args[0] ?? literal(!decisive));
}

export const and = (...tests: Expr[]): Expr => connect("and", tests);
export const or = (...tests: Expr[]): Expr => connect("or", tests);

/** The test `test ? yes : no`. */
export function ifThenElse(test: Expr, yes: Expr, no: Expr): Expr {
  if (sameExpr(yes, no)) return yes;
  if (yes.op === "literal") return yes.value ? or(test, no) : and(not(test), no);
  if (no.op === "literal") return no.value ? or(not(test), yes) : and(test, yes);
  return or(and(test, yes), and(not(test), no));
}

/** A comparison. `x === ""`, `length > 0` and the like become plain truth tests. */
export function compare(op: Comparison, left: Expr, right: Expr): Expr {
  if (right.op !== "literal") return apply(op, left, right);
  if (op === "eq" && !right.value) return not(left);
  const counts = left.op === "length" || left.op === "index";
  return counts && ["gt 0", "ge 1"].includes(`${op} ${right.value}`) ? left : apply(op, left, right);
}
