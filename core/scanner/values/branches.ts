import { ts } from "ts-morph";
import { lookUp } from "../source/outline.js";
import { bare, cached, calleeName, FUNCTIONS, rootOf } from "../source/syntax.js";
import { evaluate } from "./evaluate.js";
import { elementsOf } from "./members.js";
import { certainTexts, type Env, envAt, type Value } from "./value.js";

type Verdict = boolean | undefined;

const { IfStatement, ConditionalExpression, CaseBlock, Block } = ts.SyntaxKind;
const BRANCHES = new Set([IfStatement, ConditionalExpression, CaseBlock, Block]);

function not(verdict: Verdict): Verdict {
  return verdict === undefined ? undefined : !verdict;
}

function isAmong(needle: Value[], haystack: () => Value[]): Verdict {
  const wanted = certainTexts(needle);
  const options = wanted && certainTexts(haystack());
  if (!wanted || !options) return undefined;
  if (!wanted.some((text) => options.includes(text))) return false;
  return wanted.length === 1 ? true : undefined;
}

/** What is awaited, or comes out of a schema, is the app's data. Its history is long and ends in no known text. */
function isData(node: ts.Node): boolean {
  const root = rootOf(node);
  const declaration = root && lookUp(root.text, root);
  const holder =
    declaration && ts.isBindingElement(declaration)
      ? ts.walkUpBindingElementsAndPatterns(declaration)
      : declaration;
  const made = holder && ts.isVariableDeclaration(holder) ? holder.initializer : undefined;
  if (!made) return false;
  return (
    ts.isAwaitExpression(made) ||
    (ts.isCallExpression(made) && calleeName(made) === "parse" && rootOf(made)?.text !== "JSON")
  );
}

/** A number may be a counter, which changes in ways that aren't followed. */
function equals(left: ts.Node, right: ts.Node, env: Env): Verdict {
  if (ts.isNumericLiteral(left) || ts.isNumericLiteral(right) || isData(left)) return undefined;
  const options = evaluate(right, env);
  if (!certainTexts(options)) return undefined;
  const verdict = isAmong(evaluate(left, env), () => options);
  return verdict && options.length > 1 ? undefined : verdict;
}

/** Settles a test that compares known texts, such as a request's method or a job's name. */
export function decide(test: ts.Node, env: Env): Verdict {
  const node = bare(test);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken) {
    return not(decide(node.operand, env));
  }
  if (
    ts.isCallExpression(node) &&
    calleeName(node) === "includes" &&
    ts.isPropertyAccessExpression(node.expression)
  ) {
    const list = bare(node.expression.expression);
    const [needle] = node.arguments;
    if (!ts.isArrayLiteralExpression(list) || !needle || isData(needle)) return undefined;
    return isAmong(evaluate(needle, env), () => elementsOf(evaluate(list, env)));
  }
  if (!ts.isBinaryExpression(node)) return undefined;
  const operator = ts.tokenToString(node.operatorToken.kind) ?? "";
  if (/^===?$/.test(operator)) return equals(node.left, node.right, env);
  if (/^!==?$/.test(operator)) return not(equals(node.left, node.right, env));
  if (operator !== "&&" && operator !== "||") return undefined;
  const sides = [decide(node.left, env), decide(node.right, env)];
  const decisive = operator === "||";
  if (sides.includes(decisive)) return decisive;
  return sides.includes(undefined) ? undefined : !decisive;
}

function leaves(statement: ts.Statement | undefined): boolean {
  if (!statement) return false;
  if (ts.isBlock(statement)) return leaves(statement.statements.at(-1));
  return (
    ts.isReturnStatement(statement) ||
    ts.isThrowStatement(statement) ||
    ts.isBreakOrContinueStatement(statement)
  );
}

const guardsOf = cached((block: ts.Block): ts.IfStatement[] =>
  block.statements.filter(ts.isIfStatement).filter(({ thenStatement }) => leaves(thenStatement)),
);

function isClauseDead(clause: ts.CaseOrDefaultClause, env: Env): boolean {
  const { clauses, parent } = clause.parent;
  const matches = (other: ts.CaseOrDefaultClause): Verdict =>
    ts.isCaseClause(other) ? equals(parent.expression, other.expression, env) : undefined;
  const isEntered = (other: ts.CaseOrDefaultClause): boolean =>
    ts.isCaseClause(other) ? matches(other) !== false : !clauses.some(matches);
  const earlier = clauses.slice(0, clauses.indexOf(clause));
  const fallingIn = earlier.slice(earlier.findLastIndex(({ statements }) => leaves(statements.at(-1))) + 1);
  return ![clause, ...fallingIn].some(isEntered);
}

/** Whether a test in its function rules this node out, with the arguments in `env`. */
export function isDead(start: ts.Node, outer: Env): boolean {
  for (let node = start; node.parent && !FUNCTIONS.has(node.kind); node = node.parent) {
    const { parent } = node;
    if (!BRANCHES.has(parent.kind)) continue;
    if (ts.isIfStatement(parent) && node !== parent.expression) {
      if (decide(parent.expression, envAt(parent, outer)) === (node !== parent.thenStatement)) return true;
    } else if (ts.isConditionalExpression(parent) && node !== parent.condition) {
      if (decide(parent.condition, envAt(parent, outer)) === (node !== parent.whenTrue)) return true;
    } else if (ts.isCaseOrDefaultClause(node)) {
      if (isClauseDead(node, envAt(node, outer))) return true;
    } else if (ts.isBlock(parent)) {
      const earlier = guardsOf(parent).filter((guard) => guard.end <= node.pos);
      if (earlier.some((guard) => decide(guard.expression, envAt(guard, outer)))) return true;
    }
  }
  return false;
}
