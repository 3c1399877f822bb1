import { ts } from "ts-morph";
import { lookUp, outlineOf } from "../source/outline.js";
import { bare, contains, descendants, dotted, enclosingFunction, keyOf } from "../source/syntax.js";
import { type Env, findFrame } from "../values/value.js";

const MAX_STEPS = 8;

function isVariable(node: ts.Node): node is ts.Identifier {
  if (!ts.isIdentifier(node)) return false;
  const { parent } = node;
  return !(
    (ts.isPropertyAccessExpression(parent) || ts.isPropertyAssignment(parent)) &&
    parent.name === node
  );
}

function isThis(node: ts.Node): node is ts.ThisExpression {
  return node.kind === ts.SyntaxKind.ThisKeyword;
}

function meansTheSame(node: ts.Node, at: ts.Node): boolean {
  const selfOf = (from: ts.Node): ts.Node | undefined =>
    ts.findAncestor(from, (up) => ts.isFunctionLike(up) && !ts.isArrowFunction(up));
  const isSame = (name: ts.Identifier): boolean => {
    const declaration = lookUp(name.text, name);
    return (declaration && contains(node, declaration)) || declaration === lookUp(name.text, at);
  };
  return (
    descendants(node, isVariable).every(isSame) &&
    (descendants(node, isThis).length === 0 || selfOf(node) === selfOf(at))
  );
}

/** The code that a name was given: its argument, or another name. */
function givenTo(name: string, from: ts.Node, env: Env): { node: ts.Node; env: Env } | undefined {
  const declaration = lookUp(name, from);
  const writes = outlineOf(from.getSourceFile()).assignments.get(name) ?? [];
  if (!declaration || writes.some(({ left }) => ts.isIdentifier(left) && lookUp(name, left) === declaration))
    return undefined;
  if (ts.isVariableDeclaration(declaration)) {
    const node = declaration.initializer;
    return node && (ts.isLiteralExpression(node) || dotted(node).every(Boolean)) ? { node, env } : undefined;
  }
  if (!ts.isParameter(declaration) || declaration.dotDotDotToken || declaration.initializer) return undefined;
  const { site, args } = findFrame(declaration.parent, env) ?? {};
  // A callback, or a job, gets other arguments than those of the call that led to it.
  if (!site || args !== site.args || site.node.arguments?.some(ts.isSpreadElement)) return undefined;
  const node = site.node.arguments?.[declaration.parent.parameters.indexOf(declaration)];
  return node && { node, env: site.env };
}

/** Code that gives at `at` what `node` gives where it is. Undefined when that can't be written. */
export function codeAt(at: ts.Node, node: ts.Node, env: Env, path = "", steps = 0): string | undefined {
  const [root = ""] = dotted(node);
  if (meansTheSame(node, at)) {
    const isPlain = root !== "" && bare(node) === node;
    return path === "" || isPlain ? node.getText() + path : undefined;
  }
  const text = node.getText();
  const given = root && text.startsWith(root) && steps < MAX_STEPS && givenTo(root, node, env);
  return given ? codeAt(at, given.node, given.env, text.slice(root.length) + path, steps + 1) : undefined;
}

/** The same for a render's data, which is carried whole or not at all. */
export function dataAt(at: ts.Node, data: ts.Node, env: Env): string | undefined {
  const whole = codeAt(at, data, env);
  if (whole !== undefined) return whole;
  const declaration = ts.isIdentifier(data) ? lookUp(data.text, data) : undefined;
  const isConstant =
    declaration &&
    ts.isVariableDeclaration(declaration) &&
    enclosingFunction(declaration) &&
    !outlineOf(data.getSourceFile()).assignments.has(data.getText());
  const object = bare((isConstant && declaration.initializer) || data);
  if (!ts.isObjectLiteralExpression(object)) return undefined;
  const entries = object.properties.map((entry) => {
    const isShort = ts.isShorthandPropertyAssignment(entry);
    const value = isShort ? entry.name : ts.isPropertyAssignment(entry) && entry.initializer;
    const code = value && keyOf(entry.name) !== undefined && codeAt(at, value, env);
    const key = entry.name?.getText();
    return code && (code === key ? key : `${key}: ${code}`);
  });
  return entries.every(Boolean) ? `{ ${entries.join(", ")} }` : undefined;
}
