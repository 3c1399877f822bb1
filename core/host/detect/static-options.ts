import { ts } from "ts-morph";

/** An option as a config file writes it. */
export interface Literal {
  name: string;
  /** Undefined where only running the file would tell. */
  value: unknown;
  file: string;
  line: number | undefined;
}

export function descendants(root: ts.Node): ts.Node[] {
  const nodes = [root];
  for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child));
  return nodes;
}

function constantNamed(name: string, source: ts.SourceFile): ts.Expression | undefined {
  return source.statements
    .filter(ts.isVariableStatement)
    .filter(({ declarationList }) => declarationList.flags & ts.NodeFlags.Const)
    .flatMap(({ declarationList }) => [...declarationList.declarations])
    .find((declaration) => declaration.name.getText() === name)?.initializer;
}

const nameOf = ({ name }: ts.ObjectLiteralElementLike): string =>
  name && !ts.isComputedPropertyName(name) ? name.text : "";

const initializerOf = (property: ts.ObjectLiteralElementLike): ts.Node | undefined =>
  ts.isPropertyAssignment(property)
    ? property.initializer
    : ts.isShorthandPropertyAssignment(property)
      ? property.name
      : undefined;

/** Strings, booleans, lists and objects of them, and the file's own constants. Anything else is undefined. */
function evaluate(node: ts.Node | undefined, depth = 0): unknown {
  // Constants may name each other in a circle.
  if (!node || depth > 20) return undefined;
  const inner = (child: ts.Node | undefined): unknown => evaluate(child, depth + 1);
  if (ts.isStringLiteralLike(node)) return node.text;
  if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
  if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
  if (ts.isIdentifier(node)) return inner(constantNamed(node.text, node.getSourceFile()));
  if (ts.isArrayLiteralExpression(node)) return node.elements.map(inner);
  if (ts.isObjectLiteralExpression(node)) {
    return Object.fromEntries(node.properties.map((key) => [nameOf(key), inner(initializerOf(key))]));
  }
  const wraps =
    ts.isAsExpression(node) || ts.isSatisfiesExpression(node) || ts.isParenthesizedExpression(node);
  return wraps ? inner(node.expression) : undefined;
}

function ancestorsOf(node: ts.Node): ts.Node[] {
  return node.parent ? [...ancestorsOf(node.parent), node.parent] : [];
}

const isProperty = (node: ts.Node): node is ts.ObjectLiteralElementLike =>
  ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node) || ts.isMethodDeclaration(node);

const keysTo = (node: ts.Node): string => [...ancestorsOf(node), node].filter(isProperty).map(nameOf).join();

const isBranch = (node: ts.Node): boolean =>
  ts.isIfStatement(node) ||
  ts.isConditionalExpression(node) ||
  ts.isCaseClause(node) ||
  (ts.isBinaryExpression(node) && node.operatorToken.kind !== ts.SyntaxKind.EqualsToken);

/**
 * The option at this path of keys, in any object of the file, so that wrappers such as `withMDX(config)` don't hide it.
 * Undefined where the file doesn't set it. One that is set twice, in a branch or by assignment has no known value.
 */
export function readOption(source: ts.SourceFile | undefined, path: string[]): Literal | undefined {
  if (!source) return undefined;
  const name = path.at(-1) ?? "";
  const isAssigned = (node: ts.Node): boolean =>
    ts.isBinaryExpression(node) &&
    node.operatorToken.kind === ts.SyntaxKind.EqualsToken &&
    ts.isPropertyAccessExpression(node.left) &&
    node.left.name.text === name &&
    keysTo(node) === "";
  const [first, ...others] = descendants(source).filter(
    (node) => isAssigned(node) || (isProperty(node) && nameOf(node) === name && keysTo(node) === path.join()),
  );
  if (!first) return undefined;
  const certain = others.length === 0 && isProperty(first) && !ancestorsOf(first).some(isBranch);
  return {
    name,
    value: certain ? evaluate(initializerOf(first)) : undefined,
    file: source.fileName,
    line: source.getLineAndCharacterOfPosition(first.getStart()).line + 1,
  };
}

/** Whether the file takes options from another one, so that an option which it doesn't write may still be set. */
export function inheritsOptions(source: ts.SourceFile | undefined): boolean {
  if (!source) return false;
  const nodes = descendants(source);
  const spreadsUnknown = (node: ts.Node): boolean =>
    ts.isSpreadAssignment(node) &&
    keysTo(node) === "" &&
    evaluate(node.expression) === undefined &&
    !descendants(node).some(ts.isObjectLiteralExpression);
  return !nodes.some(ts.isObjectLiteralExpression) || nodes.some(spreadsUnknown);
}
