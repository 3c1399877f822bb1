import { ts } from "ts-morph";
import { findDeclaration } from "../source/outline.js";
import { cached, descendants, type FunctionNode, isCall, keyOf, outerParentOf } from "../source/syntax.js";

const BUNDLE = /^(props|data|params|options|opts|vars|variables|context|ctx|args|payload|input|locals)$/i;

function namesIn(pattern: ts.Node): string[] {
  if (!ts.isObjectBindingPattern(pattern)) return [];
  return pattern.elements.flatMap((element) =>
    element.dotDotDotToken ? [] : (keyOf(element.propertyName ?? element.name) ?? []),
  );
}

function membersRead(parameter: ts.ParameterDeclaration): string[] {
  const name = keyOf(parameter.name);
  if (!name) return namesIn(parameter.name);
  const mentions = descendants(parameter.parent, ts.isIdentifier).filter(
    (node) => node.text === name && findDeclaration(name, node) === parameter,
  );
  return mentions.flatMap((node) => {
    const holder = outerParentOf(node);
    if (ts.isPropertyAccessExpression(holder) && holder.name !== node) return [holder.name.text];
    return ts.isVariableDeclaration(holder) ? namesIn(holder.name) : [];
  });
}

export const propsOf = cached(({ parameters: [props] }: FunctionNode): string[] =>
  props ? [...new Set(membersRead(props))] : [],
);

/**
 * A function's parameters, and the fields of `this` that it reads. An options object, such as `data`, is replaced by
 * its members.
 */
export function parametersOf(fn: FunctionNode): string[] {
  const fields = descendants(fn, ts.isPropertyAccessExpression).filter(
    (node) => node.expression.kind === ts.SyntaxKind.ThisKeyword && !isCall(node.parent),
  );
  const names = fn.parameters.flatMap((parameter) => {
    const name = keyOf(parameter.name);
    const members = !name || BUNDLE.test(name) ? membersRead(parameter) : [];
    return members.length > 0 ? members : (name ?? []);
  });
  return [...new Set([...names, ...fields.map(({ name }) => name.text)])];
}
