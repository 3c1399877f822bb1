import { ts } from "ts-morph";
import { keyOf } from "../source/syntax.js";
import { returnValues } from "./calls.js";
import { instanceOf } from "./classes.js";
import { evaluate } from "./evaluate.js";
import { implementersOf } from "./injection.js";
import { member } from "./members.js";
import { type List, listOf, type ObjectValue, ofKind, opaqueResult, record, type Value } from "./value.js";

const WRAPPERS = /^(Promise|Awaited|Readonly|Partial|Required|Pick|Omit|NonNullable)$/;

function named(name: ts.EntityName): Value[] {
  return ts.isIdentifier(name) ? evaluate(name, undefined) : member(named(name.left), name.right.text);
}

function shape(members: readonly ts.TypeElement[]): ObjectValue {
  const typeOf = (key: string): ts.TypeNode | undefined =>
    members.filter(ts.isPropertySignature).find(({ name }) => keyOf(name) === key)?.type;
  return { ...record({}), get: (key) => typeValues(typeOf(key)) };
}

function listOfType(element: ts.TypeNode | undefined): List {
  return { ...listOf([() => typeValues(element)]), isSample: true };
}

function instancesOf(type: Value): Value[] {
  if (type.kind === "opaque") return type.module === "global" ? [] : [opaqueResult(type)];
  if (type.kind === "class") return [type, ...ofKind("class", implementersOf(type.node))].map(instanceOf);
  if (type.kind !== "object" || !type.node) return [];
  const { node } = type;
  const implementers = implementersOf(node).map((value) =>
    value.kind === "class" ? instanceOf(value) : value,
  );
  if (ts.isInterfaceDeclaration(node)) return [...implementers, shape(node.members)];
  return ts.isTypeAliasDeclaration(node) ? [...implementers, ...typeValues(node.type)] : [];
}

/**
 * The values that a type annotation implies: an instance of the class, or of each class that implements the interface.
 */
function typeValues(type: ts.TypeNode | undefined): Value[] {
  if (!type) return [];
  if (ts.isUnionTypeNode(type) || ts.isIntersectionTypeNode(type))
    return type.types.flatMap((one) => typeValues(one));
  if (ts.isTypeLiteralNode(type)) return [shape(type.members)];
  if (ts.isArrayTypeNode(type)) return [listOfType(type.elementType)];
  if (ts.isTypeOperatorNode(type) || ts.isParenthesizedTypeNode(type)) return typeValues(type.type);
  if (ts.isTypeQueryNode(type)) return named(type.exprName);

  // Going through `evaluate` ends a type that refers to itself.
  return ts.isTypeReferenceNode(type) ? evaluate(type, undefined) : [];
}

export function referenceValues(type: ts.TypeReferenceNode): Value[] {
  const [argument] = type.typeArguments ?? [];
  const name = keyOf(type.typeName) ?? "";
  if (WRAPPERS.test(name)) return typeValues(argument);
  if (/^(Readonly)?Array$/.test(name)) return [listOfType(argument)];
  if (name !== "ReturnType") return named(type.typeName).flatMap(instancesOf);
  const functions = typeValues(argument);
  return [
    ...ofKind("function", functions).flatMap((fn) => returnValues(fn)),
    ...ofKind("opaque", functions).map((fn) => opaqueResult(fn)),
  ];
}

/** Adds the values that the declared type implies, when the code doesn't show what the value is. */
export function withType(values: Value[], type: ts.TypeNode | undefined): Value[] {
  if (!type || values.some((value) => value.kind !== "opaque")) return values;
  return [...values, ...typeValues(type)];
}
