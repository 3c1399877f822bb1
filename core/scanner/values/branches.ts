import { ts } from "ts-morph";
import { rootDeclarationOf } from "../source/outline.js";
import { cached, calleeName, FUNCTIONS, rootOf, unwrap } from "../source/syntax.js";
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

/** An awaited or parsed value is run-time data. Evaluating it is slow, and never gives a known string. */
function isData(node: ts.Node): boolean {
  const declaration = rootDeclarationOf(node);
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

/** Evaluates a test that compares known strings, such as a request's method or a job's name. Undefined if unknown. */
export function evaluateTest(test: ts.Node, env: Env): Verdict {
  const node = unwrap(test);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken) {
    return not(evaluateTest(node.operand, env));
  }
  if (
    ts.isCallExpression(node) &&
    calleeName(node) === "includes" &&
    ts.isPropertyAccessExpression(node.expression)
  ) {
    const list = unwrap(node.expression.expression);
    const [needle] = node.arguments;
    if (!ts.isArrayLiteralExpression(list) || !needle || isData(needle)) return undefined;
    return isAmong(evaluate(needle, env), () => elementsOf(evaluate(list, env)));
  }
  if (!ts.isBinaryExpression(node)) return undefined;
  const operator = ts.tokenToString(node.operatorToken.kind) ?? "";
  if (/^===?$/.test(operator)) return equals(node.left, node.right, env);
  if (/^!==?$/.test(operator)) return not(equals(node.left, node.right, env));
  if (operator !== "&&" && operator !== "||") return undefined;
  const sides = [evaluateTest(node.left, env), evaluateTest(node.right, env)];
  const decisive = operator === "||";
  if (sides.includes(decisive)) return decisive;
  return sides.includes(undefined) ? undefined : !decisive;
}

function endsInJump(statement: ts.Statement | undefined): boolean {
  if (!statement) return false;
  if (ts.isBlock(statement)) return endsInJump(statement.statements.at(-1));
  return (
    ts.isReturnStatement(statement) ||
    ts.isThrowStatement(statement) ||
    ts.isBreakOrContinueStatement(statement)
  );
}

const guardsOf = cached((block: ts.Block): ts.IfStatement[] =>
  block.statements.filter(ts.isIfStatement).filter(({ thenStatement }) => endsInJump(thenStatement)),
);

function isClauseDead(clause: ts.CaseOrDefaultClause, env: Env): boolean {
  const { clauses, parent } = clause.parent;
  const matches = (other: ts.CaseOrDefaultClause): Verdict =>
    ts.isCaseClause(other) ? equals(parent.expression, other.expression, env) : undefined;
  const isEntered = (other: ts.CaseOrDefaultClause): boolean =>
    ts.isCaseClause(other) ? matches(other) !== false : !clauses.some(matches);
  const earlier = clauses.slice(0, clauses.indexOf(clause));
  const fallingIn = earlier.slice(
    earlier.findLastIndex(({ statements }) => endsInJump(statements.at(-1))) + 1,
  );
  return ![clause, ...fallingIn].some(isEntered);
}

/** Whether a condition in the same function makes this node unreachable, given the arguments in `outer`. */
export function isDead(start: ts.Node, outer: Env): boolean {
  for (let node = start; node.parent && !FUNCTIONS.has(node.kind); node = node.parent) {
    const { parent } = node;
    if (!BRANCHES.has(parent.kind)) continue;
    if (ts.isIfStatement(parent) && node !== parent.expression) {
      if (evaluateTest(parent.expression, envAt(parent, outer)) === (node !== parent.thenStatement))
        return true;
    } else if (ts.isConditionalExpression(parent) && node !== parent.condition) {
      if (evaluateTest(parent.condition, envAt(parent, outer)) === (node !== parent.whenTrue)) return true;
    } else if (ts.isCaseOrDefaultClause(node)) {
      if (isClauseDead(node, envAt(node, outer))) return true;
    } else if (ts.isBlock(parent)) {
      const earlier = guardsOf(parent).filter((guard) => guard.end <= node.pos);
      if (earlier.some((guard) => evaluateTest(guard.expression, envAt(guard, outer)))) return true;
    }
  }
  return false;
}
