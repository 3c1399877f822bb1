import type { AnyNode } from "acorn";
import type { Node } from "pug-parser";
import { type Expr, type Piece, Unconvertible } from "../form.js";
import {
  declarations,
  declare,
  parseExpression,
  parseStatements,
  propsIn,
  type Scope,
  toExpr,
} from "./script.js";

export function code(node: Node, scope: Scope): Piece[] {
  if (node.buffer)
    return [{ kind: "output", value: toExpr(parseExpression(node.val ?? ""), scope), raw: !node.mustEscape }];
  if (node.block?.nodes?.length) throw new Unconvertible("a block under plain JavaScript isn't converted");
  return parseStatements(node.val ?? "").flatMap((statement: AnyNode): Piece[] => {
    const assigned = statement.type === "ExpressionStatement" ? statement.expression : undefined;
    if (
      assigned?.type === "AssignmentExpression" &&
      assigned.operator === "=" &&
      assigned.left.type === "Identifier"
    ) {
      const value = toExpr(assigned.right, scope);
      return [{ kind: "let", value, local: declare(scope, assigned.left.name) }];
    }
    const pieces = statement.type === "BreakStatement" ? [] : declarations(statement, scope);
    if (!pieces) throw new Unconvertible("this kind of statement isn't converted");
    return pieces;
  });
}

/** The props that an unconvertible node reads. */
export function propsReadBy(node: Node, scope: Scope): Expr[] {
  const snippets = [
    node.type === "Code" && node.val,
    node.test,
    node.obj,
    node.expr,
    node.args,
    ...(node.attrs ?? []).map(({ val }) => val),
  ];
  return snippets.flatMap((snippet) => {
    for (const attempt of typeof snippet === "string" ? [snippet, `(${snippet})`, `${snippet} {}`] : []) {
      try {
        return parseStatements(attempt).flatMap((statement) => propsIn(statement, scope));
      } catch {
        // The next form may parse.
      }
    }
    return [];
  });
}
