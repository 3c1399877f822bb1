import type { AnyNode, ForStatement } from "acorn";
import { type Expr, keysOf, type Local, op, type Piece, singular, variable } from "../form.js";
import { alias, bind, declare, type Scope, toExpr } from "./script.js";

type ReadBody = (body: AnyNode, scope: Scope) => Piece[];

/** Finds `record` in a call such as `Object.entries(record)`. */
function entriesOf(list: Expr): Expr | undefined {
  const [callee, record] = list.kind === "op" && list.op === "call" ? list.args : [];
  return callee?.kind === "member" && callee.key === "entries" && callee.args[0]?.kind === "global"
    ? record
    : undefined;
}

function each(list: Expr, [first, second]: AnyNode[], body: AnyNode, outer: Scope, read: ReadBody): Piece[] {
  const scope = new Map(outer);
  const index = second ? bind(second, scope) : { name: "index" };
  const record = entriesOf(list);
  const [key, value] = first?.type === "ArrayPattern" ? first.elements : [];
  if (record && key) {
    const item = bind(key, scope);
    if (value) alias(value, op("index", record, variable(item)), scope);
    return [{ kind: "each", list: keysOf(record), item, index, body: read(body, scope) }];
  }
  const item: Local = first ? bind(first, scope) : { name: singular(list) };
  return [{ kind: "each", list, item, index, body: read(body, scope) }];
}

/** Reads `for (let i = 0; i < list.length; i++)`. No other counting loop is supported. */
function counted(
  { init, test, update, body }: ForStatement,
  outer: Scope,
  read: ReadBody,
): Piece[] | undefined {
  const [counter, ...more] = init?.type === "VariableDeclaration" ? init.declarations : [];
  if (counter?.id.type !== "Identifier" || counter.init?.type !== "Literal" || counter.init.value !== 0)
    return undefined;
  if (update?.type !== "UpdateExpression" || update.operator !== "++" || more.length > 0) return undefined;
  if (test?.type !== "BinaryExpression" || test.operator !== "<") return undefined;
  const limit = toExpr(test.right, outer);
  const list = limit.kind === "member" && limit.key === "length" ? limit.args[0] : undefined;
  if (!list) return undefined;
  const scope = new Map(outer);
  const index = declare(scope, counter.id.name);
  const item = { name: singular(list) };
  scope.set(JSON.stringify(op("index", list, variable(index))), variable(item));
  return [{ kind: "each", list, item, index, body: read(body, scope) }];
}

/** Undefined for a statement that isn't a loop over a list or a record. */
export function loopOf(node: AnyNode, scope: Scope, read: ReadBody): Piece[] | undefined {
  if (node.type === "ForStatement") return counted(node, scope, read);
  if (node.type === "ForOfStatement" || node.type === "ForInStatement") {
    const names =
      node.left.type === "VariableDeclaration" ? node.left.declarations.map(({ id }) => id) : [node.left];
    const subject = toExpr(node.right, scope);
    return each(node.type === "ForInStatement" ? keysOf(subject) : subject, names, node.body, scope, read);
  }
  const call = node.type === "ExpressionStatement" ? node.expression : undefined;
  const inner = call?.type === "ChainExpression" ? call.expression : call;
  if (inner?.type !== "CallExpression") return undefined;
  const [callback] = inner.arguments;
  if (callback?.type !== "FunctionExpression" && callback?.type !== "ArrowFunctionExpression")
    return undefined;
  const method = toExpr(inner.callee, scope);
  const list = method.kind === "member" && /^(forEach|map)$/.test(method.key) ? method.args[0] : undefined;
  return list && each(list, callback.params, callback.body, scope, read);
}
