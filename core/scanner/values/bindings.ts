import { posix } from "node:path";
import { ts } from "ts-morph";
import { fileOf } from "../source/codebase.js";
import { importedBy } from "../source/exports.js";
import { findDeclaration } from "../source/outline.js";
import { calleeName, isCall, keyOf, outerParentOf } from "../source/syntax.js";
import { evaluate } from "./evaluate.js";
import { injected, injectedInto } from "./injection.js";
import { elementsOf, keysOf, member } from "./members.js";
import { importValues, moduleValues } from "./modules.js";
import { withType } from "./types.js";
import {
  type Env,
  envAt,
  external,
  findFrame,
  type Lazy,
  listOf,
  literal,
  opaqueResult,
  record,
  UNKNOWN,
  type Value,
} from "./value.js";
import { withWrites } from "./writes.js";

export const ITERATES = /^(forEach|map|flatMap|filter|find|some|every)$/;

export function identifierValues(node: ts.Identifier, env: Env): Value[] {
  const declaration = findDeclaration(node.text, node);
  if (declaration) {
    const outer = envAt(declaration, env);
    return withWrites(evaluate(declaration, outer), declaration, node.text, outer);
  }
  const exports = (): Value[] => moduleValues(node.getSourceFile());
  if (node.text === "undefined") return [];
  if (node.text === "exports") return exports();
  if (node.text === "module") return [record({ exports })];
  if (node.text === "__dirname") return [literal(posix.join("/", posix.dirname(fileOf(node))))];
  return [external("global", node.text), ...injected(node.text, node, "global")];
}

/** A callback's argument, derived from the call that received the callback. */
function callbackArgument(parameter: ts.ParameterDeclaration, env: Env): Value[] {
  const call = outerParentOf(parameter.parent);
  if (!isCall(call)) return [];
  const outer = envAt(call, env);
  const receiver = ts.isPropertyAccessExpression(call.expression) ? call.expression.expression : undefined;
  if (calleeName(call) === "then") return evaluate(receiver, outer);
  if (ITERATES.test(calleeName(call))) return elementsOf(evaluate(receiver, outer));
  const [first] = parameter.parent.parameters;
  const followsError = first !== parameter && /^(_|e|err\w*)$/.test(keyOf(first?.name) ?? "");
  return followsError ? [opaqueResult(external("", calleeName(call)), { node: call, env: outer })] : [];
}

function parameterValues(node: ts.ParameterDeclaration, env: Env): Value[] {
  const args = findFrame(node.parent, env)?.args;
  const index = node.parent.parameters.filter(({ name }) => keyOf(name) !== "this").indexOf(node);
  if (args && node.dotDotDotToken) return [listOf(args.slice(index))];
  if (args) {
    const given = args[index]?.() ?? [];
    if (given.length === 0) return evaluate(node.initializer, env);
    return withType(given, node.type);
  }
  const name = keyOf(node.name) ?? "";
  const known = [
    ...callbackArgument(node, env),
    ...injectedInto(node),
    ...(ts.isConstructorDeclaration(node.parent) ? injected(name, node, "member") : []),
  ];
  const unknown: Value = { ...external("", name), parameter: node };
  return [...withType(known.length > 0 ? known : [unknown], node.type), ...evaluate(node.initializer, env)];
}

function variableValues(node: ts.VariableDeclaration, env: Env): Value[] {
  const loop = node.parent.parent;
  if (ts.isForOfStatement(loop)) {
    return findFrame(loop, env)?.args?.[0]?.() ?? elementsOf(evaluate(loop.expression, env));
  }
  if (ts.isForInStatement(loop) || ts.isCatchClause(node.parent)) return [UNKNOWN];
  const { initializer } = node;
  const cast = initializer && ts.isAsExpression(initializer) ? initializer.type : undefined;
  return withType(evaluate(initializer, env), node.type ?? cast);
}

function elementValues(node: ts.BindingElement, env: Env): Value[] {
  const pattern = node.parent;
  const whole = evaluate(pattern.parent, env);
  if (node.dotDotDotToken) return whole;
  const keys = ts.isArrayBindingPattern(pattern)
    ? [String(pattern.elements.indexOf(node))]
    : node.propertyName
      ? keysOf(node.propertyName, env)
      : [keyOf(node.name) ?? ""];
  const given = whole.length > 0 ? keys.flatMap((key) => member(whole, key, node)) : [];
  const isSettled = given.length > 0 && given.every(({ kind }) => kind !== "opaque");
  return isSettled ? given : [...given, ...evaluate(node.initializer, env)];
}

function enumValues(node: ts.EnumDeclaration): Value[] {
  const members = node.members.map(({ name, initializer }): [string, Lazy] => [
    keyOf(name) ?? "",
    () => (initializer ? evaluate(initializer, undefined) : [literal(keyOf(name) ?? "")]),
  ]);
  return [record(Object.fromEntries(members))];
}

function namespaceValues({ body }: ts.ModuleDeclaration): Value[] {
  if (!body) return [];
  return [{ ...record({}), node: body, get: (key) => evaluate(findDeclaration(key, body), undefined) }];
}

/** A declaration's initial values, before any assignment. */
export function bindingValues(node: ts.Node, env: Env): Value[] {
  if (ts.isVariableDeclaration(node)) return variableValues(node, env);
  if (ts.isParameter(node)) return parameterValues(node, env);
  if (ts.isBindingElement(node)) return elementValues(node, env);
  if (ts.isEnumDeclaration(node)) return enumValues(node);
  if (ts.isModuleDeclaration(node)) return namespaceValues(node);
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return [{ ...record({}), node }];
  if (ts.isFunctionDeclaration(node)) return [];
  const imported = importedBy(node);
  if (imported) return importValues(imported, node);
  return ts.isExportSpecifier(node) ? evaluate(node.propertyName ?? node.name, undefined) : [UNKNOWN];
}
