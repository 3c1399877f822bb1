import { posix } from "node:path";
import { ts } from "ts-morph";

export type FunctionNode = ts.FunctionLikeDeclaration;
export type CallNode = ts.CallExpression | ts.NewExpression;

const { SyntaxKind: Kind } = ts;
export const FUNCTIONS = new Set([
  Kind.FunctionDeclaration,
  Kind.FunctionExpression,
  Kind.ArrowFunction,
  Kind.MethodDeclaration,
  Kind.Constructor,
  Kind.GetAccessor,
  Kind.SetAccessor,
]);

export function isFunction(node: ts.Node): node is FunctionNode {
  return FUNCTIONS.has(node.kind) && (node as FunctionNode).body !== undefined;
}

export function isCall(node: ts.Node): node is CallNode {
  const { kind } = node;
  return kind === Kind.CallExpression || kind === Kind.NewExpression;
}

const TRANSPARENT = new Set([
  Kind.ParenthesizedExpression,
  Kind.AwaitExpression,
  Kind.AsExpression,
  Kind.TypeAssertionExpression,
  Kind.SatisfiesExpression,
  Kind.NonNullExpression,
  Kind.ExpressionWithTypeArguments,
]);

function isTransparent(node: ts.Node): node is ts.Node & { expression: ts.Expression } {
  return TRANSPARENT.has(node.kind);
}

/** The expression inside any parentheses, `await` and casts. */
export function unwrap(node: ts.Node): ts.Node {
  return isTransparent(node) ? unwrap(node.expression) : node;
}

export function outerParentOf(node: ts.Node): ts.Node {
  return isTransparent(node.parent) ? outerParentOf(node.parent) : node.parent;
}

export function enclosingFunction(node: ts.Node): FunctionNode | undefined {
  return ts.findAncestor(node.parent, isFunction);
}

export function contains(outer: ts.Node, inner: ts.Node): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end && outer.getSourceFile() === inner.getSourceFile();
}

export function descendants<Found extends ts.Node>(
  root: ts.Node,
  wanted: (node: ts.Node) => node is Found,
): Found[] {
  const found: Found[] = [];
  const visit = (node: ts.Node): void => {
    if (wanted(node)) found.push(node);
    ts.forEachChild(node, visit);
  };
  visit(root);
  return found;
}

export function keyOf(name: ts.Node | undefined): string | undefined {
  return name && (ts.isMemberName(name) || ts.isLiteralExpression(name)) ? name.text : undefined;
}

/** `a.b.c` gives `["a", "b", "c"]`. The first name is `this`, an identifier, or "" for any other expression. */
export function namePath(expression: ts.Node): string[] {
  const node = unwrap(expression);
  if (ts.isPropertyAccessExpression(node)) return [...namePath(node.expression), node.name.text];
  if (ts.isElementAccessExpression(node) && ts.isStringLiteralLike(node.argumentExpression)) {
    return [...namePath(node.expression), node.argumentExpression.text];
  }
  if (node.kind === Kind.ThisKeyword) return ["this"];
  return [ts.isIdentifier(node) ? node.text : ""];
}

/** True for `a.b.c` and `this.a`, and false for `a().b`. */
export function isDottedName(expression: ts.Node): boolean {
  return namePath(expression).every(Boolean);
}

export function calleeName(call: CallNode): string {
  const callee = unwrap(call.expression);
  return ts.isPropertyAccessExpression(callee) ? callee.name.text : (namePath(callee).at(-1) ?? "");
}

/** The identifier that a chain of members and calls starts from. */
export function rootOf(expression: ts.Node): ts.Identifier | undefined {
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) return node;
  const goesOn = isCall(node) || ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
  return goesOn ? rootOf(node.expression) : undefined;
}

export function hasModifier(node: ts.Node, kind: ts.ModifierSyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((item) => item.kind === kind) ?? false);
}

export function decoratorsOf(node: ts.Node): ts.CallExpression[] {
  const decorators = (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
  return decorators.map(({ expression }) => expression).filter(ts.isCallExpression);
}

export function isAssignment(node: ts.Node): node is ts.BinaryExpression {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return kind >= Kind.FirstAssignment && kind <= Kind.LastAssignment;
}

/** What `require("x")` or `import("x")` names. */
export function requiredBy(node: ts.Node): string | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const { expression } = node;
  const loads = expression.kind === Kind.ImportKeyword || keyOf(expression) === "require";
  const [specifier] = node.arguments;
  return loads && specifier && ts.isStringLiteralLike(specifier) ? specifier.text : undefined;
}

export function stemOf(file: string): string {
  return posix.basename(file, posix.extname(file));
}

/** A readable name for a function or value: its own, or else that of its variable, key or file. */
export function nameOf(node: ts.Node): string {
  if (ts.isSourceFile(node)) return stemOf(node.fileName);
  const written = isAssignment(node) ? namePath(node.left).at(-1) : "name" in node && keyOf(nameNode(node));
  return written && written !== "exports" && written !== "default" ? written : nameOf(node.parent);
}

function nameNode(node: ts.Node): ts.Node | undefined {
  // The cast is safe: for a node that declares nothing, the result is undefined.
  return ts.isPropertyAccessExpression(node) ? undefined : ts.getNameOfDeclaration(node as ts.Declaration);
}

export function escapeRegExp(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}

/** Memoises a function for as long as its argument lives. Pass a `Map`, which is faster, for a short-lived cache. */
export function cached<Key extends object, Result extends object | boolean | string>(
  compute: (key: Key) => Result,
  results: WeakMap<Key, Result> = new WeakMap(),
): (key: Key) => Result {
  return (key) => {
    const known = results.get(key);
    if (known !== undefined) return known;
    const result = compute(key);
    results.set(key, result);
    return result;
  };
}

export function append<Key, Item>(map: Map<Key, Item[]>, key: Key, item: Item): void {
  const items = map.get(key);
  if (items) items.push(item);
  else map.set(key, [item]);
}
