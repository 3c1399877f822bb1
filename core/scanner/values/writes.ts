import { ts } from "ts-morph";
import { findDeclaration, outlineOf } from "../source/outline.js";
import { calleeName, enclosingFunction, namePath, unwrap } from "../source/syntax.js";
import { isDead } from "./branches.js";
import { evaluate } from "./evaluate.js";
import { listLiteral, withCycleGuard } from "./members.js";
import { certainTexts, type Env, envAt, listOf, type ObjectValue, UNKNOWN, type Value } from "./value.js";

/** A value stored below a variable or `this`. A key of `*` is one that isn't known. */
export interface Write {
  keys: string[];
  values(): Value[];
}

export function assignmentWrite({ left, right, operatorToken }: ts.BinaryExpression, env: Env): Write {
  const target = unwrap(left);
  const keys = ts.isElementAccessExpression(target)
    ? [...namePath(target.expression), certainTexts(evaluate(target.argumentExpression, env))?.[0] ?? "*"]
    : namePath(target);
  const appends = operatorToken.kind === ts.SyntaxKind.PlusEqualsToken;
  return {
    keys: keys.slice(1),
    values: () => (isDead(right, env) ? [] : [...evaluate(right, env), ...(appends ? [UNKNOWN] : [])]),
  };
}

/** `list.push(x)` and `map.set(key, x)`. */
export function additionWrite(call: ts.CallExpression, env: Env): Write {
  const keys = namePath(call.expression).slice(1, -1);
  if (calleeName(call) !== "set") return { keys, values: () => [listLiteral(call.arguments, env)] };
  const [key, value] = call.arguments;
  return {
    keys: [...keys, certainTexts(evaluate(key, env))?.[0] ?? "*"],
    values: () => evaluate(value, env),
  };
}

/** The values assigned directly, plus one object that holds those assigned to its properties. */
export function writtenValues(writes: Write[], node: ts.Node): Value[] {
  const direct = writes.filter(({ keys }) => keys.length === 0).flatMap((write) => write.values());
  const deeper = writes.filter(({ keys }) => keys.length > 0);
  if (deeper.length === 0) return direct;
  const bag: ObjectValue = {
    kind: "object",
    node,
    env: undefined,
    keys: () => [...new Set(deeper.map(({ keys }) => keys[0] ?? ""))],
    get: (key) => writtenValues(writesUnder(deeper, key), node),
  };
  return [...direct, withCycleGuard(bag)];
}

export function writesUnder(writes: Write[], key: string): Write[] {
  return writes
    .filter(({ keys }) => keys[0] === key || keys[0] === "*")
    .map(({ keys, values }) => ({ keys: keys.slice(1), values }));
}

/** Flow-insensitive: a variable may hold any value that is ever assigned to it. */
export function withWrites(initial: Value[], declaration: ts.Node, name: string, env: Env): Value[] {
  const { assignments, additions } = outlineOf(declaration.getSourceFile());
  if (!assignments.has(name) && !additions.has(name)) return initial;
  const isOurs = (node: ts.Node): boolean => findDeclaration(name, node) === declaration;
  // `app.set(…)` and the like are a library's own methods.
  const collects = initial.some((value) => value.kind === "list" || value.kind === "object");
  const writes = [
    ...(assignments.get(name) ?? []).filter(isOurs).map((node) => assignmentWrite(node, envAt(node, env))),
    ...((collects && additions.get(name)) || [])
      .filter(isOurs)
      .map((node) => additionWrite(node, envAt(node, env))),
  ];
  if (writes.length === 0) return initial;
  const all = [...initial, ...writtenValues(writes, declaration)];
  const lists = all.filter((value) => value.kind === "list");
  return lists.length < 2
    ? all
    : [
        ...all.filter(({ kind }) => kind !== "list"),
        { ...listOf(lists.flatMap(({ items }) => items)), isSample: !!enclosingFunction(declaration) },
      ];
}
