import { ts } from "ts-morph";
import { codebaseOf } from "../source/codebase.js";
import { cached, isCall, isFunction, unwrap } from "../source/syntax.js";
import { bindingValues, identifierValues } from "./bindings.js";
import { evaluateTest } from "./branches.js";
import { isOverBudget, withBudget } from "./budget.js";
import { callValues } from "./calls.js";
import { superValues, thisValues } from "./classes.js";
import { concatenation } from "./concatenate.js";
import { everyMember, listLiteral, member, objectLiteral } from "./members.js";
import { referenceValues } from "./types.js";
import {
  certainTexts,
  chainOf,
  type Env,
  literal,
  opaqueMember,
  texts,
  UNKNOWN,
  type Value,
} from "./value.js";

const MAX_VALUES = 200;
const MAX_UNKNOWNS = 16;
/** The most common declarations. `compute` tests for them first, for speed. */
const BINDINGS = new Set([
  ts.SyntaxKind.VariableDeclaration,
  ts.SyntaxKind.Parameter,
  ts.SyntaxKind.BindingElement,
  ts.SyntaxKind.ImportSpecifier,
]);

const memoOf = cached((_codebase: object) => new Map<ts.Node, Value[]>());

/** Clears the cache. Call it after more of the app has been read, since results may then change. */
export function forgetValues(codebase: object): void {
  memoOf(codebase).clear();
}

function binary(node: ts.BinaryExpression, env: Env): Value[] {
  switch (node.operatorToken.kind) {
    case ts.SyntaxKind.PlusToken:
      return concatenation(node, env);
    case ts.SyntaxKind.BarBarToken:
    case ts.SyntaxKind.QuestionQuestionToken: {
      const left = evaluate(node.left, env);
      return certainTexts(left)?.every(Boolean) ? left : [...left, ...evaluate(node.right, env)];
    }
    case ts.SyntaxKind.QuestionQuestionEqualsToken:
    case ts.SyntaxKind.BarBarEqualsToken:
    case ts.SyntaxKind.AmpersandAmpersandToken:
    case ts.SyntaxKind.EqualsToken:
    case ts.SyntaxKind.CommaToken:
      return evaluate(node.right, env);
    default:
      return [UNKNOWN];
  }
}

function element(node: ts.ElementAccessExpression, env: Env): Value[] {
  const owners = evaluate(node.expression, env);
  const keys = evaluate(node.argumentExpression, env);
  const named = texts(keys).flatMap((key) => member(owners, key, node));
  if (certainTexts(keys)) return named;
  return [...named, ...everyMember(owners), ...owners.map((owner) => opaqueMember(owner, "*"))];
}

function compute(node: ts.Node, env: Env): Value[] {
  if (BINDINGS.has(node.kind)) return bindingValues(node, env);
  if (ts.isIdentifier(node)) return identifierValues(node, env);
  if (ts.isLiteralExpression(node)) return [literal(node.text, node, env)];
  if (ts.isPropertyAccessExpression(node))
    return member(evaluate(node.expression, env), node.name.text, node);
  if (isCall(node)) return callValues({ node, env });
  if (isFunction(node)) return [{ kind: "function", node, env }];
  if (ts.isObjectLiteralExpression(node)) return [objectLiteral(node, env)];
  if (ts.isArrayLiteralExpression(node)) return [listLiteral(node.elements, env)];
  if (ts.isTemplateExpression(node)) return concatenation(node, env);
  if (ts.isTaggedTemplateExpression(node)) return evaluate(node.template, env);
  if (ts.isElementAccessExpression(node)) return element(node, env);
  if (ts.isBinaryExpression(node)) return binary(node, env);
  if (ts.isClassLike(node)) return [{ kind: "class", node, env }];
  if (ts.isConditionalExpression(node)) {
    const taken = evaluateTest(node.condition, env);
    return [
      ...(taken === false ? [] : evaluate(node.whenTrue, env)),
      ...(taken ? [] : evaluate(node.whenFalse, env)),
    ];
  }
  if (ts.isJsxElement(node) || ts.isJsxSelfClosingElement(node) || ts.isJsxFragment(node)) {
    return [{ kind: "jsx", node, env }];
  }
  if (ts.isTypeReferenceNode(node)) return referenceValues(node);
  if (node.kind === ts.SyntaxKind.ThisKeyword) return thisValues(node, env);
  if (node.kind === ts.SyntaxKind.SuperKeyword) return superValues(node, env);
  if (node.kind === ts.SyntaxKind.NullKeyword) return [];
  return bindingValues(node, env);
}

/** Merges opaque values that have the same path, and caps the number of those that come from no package. */
function distinct(values: Value[]): Value[] {
  const paths = new Set<string>();
  let unknowns = 0;
  return [...new Set(values)].filter((value) => {
    if (value.kind !== "opaque") return true;
    if (unknowns > MAX_UNKNOWNS && (value.module === "" || value.module === "global")) return false;
    const hasHistory =
      value.from?.kind === "text" ||
      chainOf(value).some(({ site, parameter, from }) => site || parameter || from?.kind === "list");
    const key = `${value.module} ${value.path}`;
    if (!hasHistory && paths.has(key)) return false;
    if (!hasHistory) paths.add(key);
    unknowns++;
    return true;
  });
}

/**
 * The possible values of an expression or a declaration. Runs none of the app's code. Over budget, it gives UNKNOWN.
 */
export function evaluate(expression: ts.Node | undefined, env: Env): Value[] {
  if (!expression) return [];
  const node = unwrap(expression);
  const memo = env?.memo ?? memoOf(codebaseOf(node));
  const known = memo.get(node);
  if (known) return known;
  const work = (): Value[] => {
    // Ends the recursion for a value that is defined in terms of itself.
    memo.set(node, [UNKNOWN]);
    const found = compute(node, env);
    const values = found.length > 1 ? distinct(found).slice(0, MAX_VALUES) : found;
    if (isOverBudget()) memo.delete(node);
    else memo.set(node, values);
    return values;
  };
  return withBudget(work) ?? [UNKNOWN];
}
