import { type AnyNode, parse } from "acorn";
import { isRecord } from "../../../../scaffolds/runtime/mail/data.js";
import {
  type Expr,
  type Local,
  literal,
  member,
  NOTHING,
  op,
  type Piece,
  prop,
  Unconvertible,
  variable,
} from "../form.js";

/** What each declared name stands for. Any other name is a prop. A counting loop also adds `list[i]`, with that expression's JSON as the key. */
export type Scope = Map<string, Expr>;

const GLOBALS = new Set(
  `Array Boolean Date Infinity Intl JSON Math NaN Number Object String URL decodeURI decodeURIComponent encodeURI
  encodeURIComponent isFinite isNaN parseFloat parseInt`.split(/\s+/),
);
const SERVER_GLOBALS = new Set([
  "process",
  "require",
  "console",
  "global",
  "globalThis",
  "Buffer",
  "arguments",
]);
const OPERATORS = new Set("! typeof + - * / % ** == != === !== < <= > >= && || ??".split(" "));

export function parseScript(code: string): AnyNode[] {
  const options = { allowReturnOutsideFunction: true, allowAwaitOutsideFunction: true };
  return parse(code, { ecmaVersion: "latest", ...options }).body;
}

export function parseStatements(code: string): AnyNode[] {
  try {
    return parseScript(code);
  } catch {
    throw new Unconvertible("this code isn't a whole statement");
  }
}

export function parseExpression(code: string): AnyNode {
  const [statement] = parseStatements(`(${code}\n)`);
  if (statement?.type !== "ExpressionStatement") throw new Unconvertible("this isn't an expression");
  return statement.expression;
}

export function declare(scope: Scope, name: string): Local {
  const local = { name };
  scope.set(name, variable(local));
  return local;
}

function keyOf(node: AnyNode): string {
  if (node.type === "Property" && !node.computed) {
    if (node.key.type === "Identifier") return node.key.name;
    if (node.key.type === "Literal") return String(node.key.value);
  }
  throw new Unconvertible("a spread or a computed key has no equivalent here");
}

/** Declares a parameter or variable. The names in `{ a, b }` and `[a, b]` stand for parts of it. */
export function bind(pattern: AnyNode, scope: Scope): Local {
  if (pattern.type === "Identifier") return declare(scope, pattern.name);
  const local = { name: "item" };
  alias(pattern, variable(local), scope);
  return local;
}

export function alias(pattern: AnyNode, value: Expr, scope: Scope): void {
  if (pattern.type === "Identifier") scope.set(pattern.name, value);
  else if (pattern.type === "AssignmentPattern") {
    const fallback = toExpr(pattern.right, scope);
    alias(pattern.left, value === NOTHING ? fallback : op("??", value, fallback), scope);
  } else if (pattern.type === "ObjectPattern") {
    for (const entry of pattern.properties) {
      const key = keyOf(entry);
      if (entry.type === "Property") alias(entry.value, member(value, key), scope);
    }
  } else if (pattern.type === "ArrayPattern") {
    for (const [at, element] of pattern.elements.entries()) {
      if (element) alias(element, op("index", value, literal(at)), scope);
    }
  } else throw new Unconvertible("a rest parameter has no equivalent here");
}

function nameOf(name: string, scope: Scope): Expr {
  const known = scope.get(name);
  if (known) return known;
  if (name === "undefined") return NOTHING;
  if (SERVER_GLOBALS.has(name) || name === "locals")
    throw new Unconvertible(`${name} should be passed as a prop`);
  return GLOBALS.has(name) ? { kind: "global", name } : prop(name);
}

function functionOf(params: AnyNode[], body: AnyNode, outer: Scope): Expr {
  const [only, ...more] = body.type === "BlockStatement" ? body.body : [];
  const result = body.type !== "BlockStatement" ? body : only?.type === "ReturnStatement" && only.argument;
  if (!result || more.length > 0) throw new Unconvertible("a function with statements needs moving by hand");
  const scope = new Map(outer);
  return { kind: "arrow", params: params.map((param) => bind(param, scope)), args: [toExpr(result, scope)] };
}

export function toExpr(node: AnyNode | null, scope: Scope): Expr {
  const all = (...nodes: (AnyNode | null)[]): Expr[] => nodes.map((each) => toExpr(each, scope));
  switch (node?.type) {
    case "Identifier":
      return nameOf(node.name, scope);
    case "Literal":
      if (typeof node.value !== "bigint") return literal(node.value);
      break;
    case "ChainExpression":
      return toExpr(node.expression, scope);
    case "MemberExpression": {
      const { object, property, computed } = node;
      const named = !computed && property.type === "Identifier" ? property.name : undefined;
      const key = property.type === "Literal" && typeof property.value === "string" ? property.value : named;
      if (key === undefined) {
        const indexed = op("index", ...all(object, property));
        return scope.get(JSON.stringify(indexed)) ?? indexed;
      }
      const isData = object.type === "Identifier" && object.name === "locals" && !scope.has("locals");
      return isData ? prop(key) : member(toExpr(object, scope), key);
    }
    case "UnaryExpression":
      if (OPERATORS.has(node.operator)) return op(node.operator, ...all(node.argument));
      break;
    case "BinaryExpression":
    case "LogicalExpression":
      if (OPERATORS.has(node.operator)) return op(node.operator, ...all(node.left, node.right));
      break;
    case "ConditionalExpression":
      return op("?:", ...all(node.test, node.consequent, node.alternate));
    case "CallExpression":
    case "NewExpression":
      return op(node.type === "CallExpression" ? "call" : "new", ...all(node.callee, ...node.arguments));
    case "ArrayExpression":
      return op("array", ...all(...node.elements));
    case "ObjectExpression": {
      const values = node.properties.map((entry) => (entry.type === "Property" ? entry.value : entry));
      return { kind: "object", keys: node.properties.map(keyOf), args: all(...values) };
    }
    case "TemplateLiteral": {
      const values = all(...node.expressions);
      const texts = node.quasis.map(({ value }) => literal(value.cooked));
      return op("template", ...texts.flatMap((text, at) => [text, ...values.slice(at, at + 1)]));
    }
    case "ArrowFunctionExpression":
    case "FunctionExpression":
      return functionOf(node.params, node.body, scope);
    case "AssignmentExpression":
    case "UpdateExpression":
      throw new Unconvertible("a variable is changed while the mail is written");
  }
  throw new Unconvertible("this kind of JavaScript isn't converted");
}

/** `var`, `let` and `const`. Undefined for any other statement. */
export function declarations(node: AnyNode, scope: Scope): Piece[] | undefined {
  if (node.type !== "VariableDeclaration") return undefined;
  return node.declarations.flatMap(({ id, init }): Piece[] => {
    const value = init ? toExpr(init, scope) : NOTHING;
    if (value.kind !== "local") return [{ kind: "let", value, local: bind(id, scope) }];
    alias(id, value, scope);
    return [];
  });
}

function isNode(value: unknown): value is AnyNode {
  return isRecord(value) && typeof value.type === "string";
}

/** The props that unconvertible code reads. The names that it declares are added to `scope`. */
export function propsIn(root: AnyNode, scope: Scope): Expr[] {
  const names = new Set<string>();
  const visit = (node: AnyNode, declaring: boolean): void => {
    if (node.type === "Identifier") {
      if (declaring) scope.set(node.name, NOTHING);
      else names.add(node.name);
    }
    if (
      node.type === "MemberExpression" &&
      node.object.type === "Identifier" &&
      node.object.name === "locals"
    ) {
      if (node.property.type === "Identifier") names.add(node.property.name);
    }
    for (const [key, value] of Object.entries(node)) {
      if (/^(property|key|label)$/.test(key) && !("computed" in node && node.computed)) continue;
      const declares = /^(id|params?)$/.test(key) || (declaring && key !== "right");
      for (const child of [value].flat().filter(isNode)) visit(child, declares);
    }
  };
  visit(root, false);
  const isProp = (name: string): boolean =>
    !scope.has(name) &&
    !GLOBALS.has(name) &&
    !SERVER_GLOBALS.has(name) &&
    !/^(__|(undefined|locals|escapeFn|include)$)/.test(name);
  return [...names].filter(isProp).map(prop);
}
