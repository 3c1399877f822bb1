import type {
  AnonymousFunctionDeclaration,
  AnyNode,
  ArrowFunctionExpression,
  FunctionDeclaration,
  FunctionExpression,
} from "acorn";
import { boundNames, childrenOf } from "../../templates/analysis/syntax.js";

export type FunctionNode =
  FunctionDeclaration | AnonymousFunctionDeclaration | FunctionExpression | ArrowFunctionExpression;

export const isFunction = (node: AnyNode): node is FunctionNode => /^(Arrow)?Function/.test(node.type);

/** Whether the function's body can be run more than once for one call. */
export function isTraceable(node: FunctionNode, parent: AnyNode | undefined): boolean {
  const kind = parent?.type === "Property" || parent?.type === "MethodDefinition" ? parent.kind : "";
  return !node.async && !node.generator && !/^(get|set|constructor)$/.test(kind);
}

function declares(node: AnyNode, name: string): boolean {
  if (node.type === "VariableDeclaration" && boundNames(node).includes(name)) return true;
  return !isFunction(node) && childrenOf(node).some((child) => declares(child, name));
}

/** The offset of the function that declares the variable behind `a`, `a.b` or `a[b].c`; -1 for the module. */
export function ownerOf(target: AnyNode, parents: AnyNode[]): number | undefined {
  if (target.type === "MemberExpression") return ownerOf(target.object, parents);
  if (target.type !== "Identifier") return undefined;
  const owner = parents
    .filter(isFunction)
    .findLast(
      ({ params, body }) => params.flatMap(boundNames).includes(target.name) || declares(body, target.name),
    );
  return owner?.start ?? -1;
}

/** Whether the node is written to, or otherwise must stay a reference. */
export function isReference(node: AnyNode, parents: AnyNode[]): boolean {
  const parent = parents.at(-1);
  if (!parent) return false;
  if (parent.type === "Property") return parent.value === node && parents.at(-2)?.type === "ObjectPattern";
  if (/^(Assignment|ForIn|ForOf)/.test(parent.type)) return "left" in parent && parent.left === node;
  return /^(UpdateExpression|ArrayPattern|RestElement|TaggedTemplateExpression)$/.test(parent.type);
}

/** Whether a `?.` stands in or before this link of a chain. */
export function isOptional(node: AnyNode): boolean {
  if (node.type === "MemberExpression") return node.optional || isOptional(node.object);
  return node.type === "CallExpression" && (node.optional || isOptional(node.callee));
}
