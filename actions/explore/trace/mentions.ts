import { ts } from "ts-morph";
import { importedBy } from "../source/exports.js";
import { lookUp, outlineOf } from "../source/outline.js";
import type { Relevance } from "../source/relevance.js";
import {
  cached,
  contains,
  decoratorsOf,
  dotted,
  enclosingFunction,
  isCall,
  isFunction,
  keyOf,
} from "../source/syntax.js";
import { isOffered } from "../values/injection.js";

/** What an expression's value can come from, as far as its text shows. */
export interface Mentions {
  mail: boolean;
  parameters: ts.ParameterDeclaration[];
}

/** By name: a class's members, its constructor's properties, and what it stores in `this`. */
const membersOf = cached((owner: ts.ClassLikeDeclaration): [string | undefined, ts.Node][] => {
  const parameters = owner.members.filter(ts.isConstructorDeclaration).flatMap((item) => item.parameters);
  const { assignments, additions } = outlineOf(owner.getSourceFile());
  const writes = [...(assignments.get("this") ?? []), ...(additions.get("this") ?? [])]
    .filter((node) => contains(owner, node))
    .flatMap((node): [string | undefined, ts.Node][] => {
      const target = isCall(node) ? node.expression : node.left;
      const name = dotted(ts.isElementAccessExpression(target) ? target.expression : target)[1];
      return (isCall(node) ? node.arguments : [node.right]).map((value) => [name, value]);
    });
  return [
    ...[...owner.members, ...parameters].map((node): [string | undefined, ts.Node] => [
      keyOf(node.name),
      node,
    ]),
    ...writes,
  ];
});

/** Where `this.name` is defined. Empty when that is outside the class, or left to a subclass. */
function definitionsOf(access: ts.PropertyAccessExpression): ts.Node[] {
  const owner = ts.findAncestor(access, ts.isClassLike);
  const named = (owner ? membersOf(owner) : []).filter(([name]) => name === access.name.text);
  return named.map(([, node]) => node).filter((node) => !ts.isMethodDeclaration(node) || node.body);
}

/** A container fills a decorated class's parameters by their types. By hand, they may be given anything. */
function isFilledByHand({ parent, type }: ts.ParameterDeclaration): boolean {
  return ts.isConstructorDeclaration(parent) && (!type || decoratorsOf(parent.parent).length === 0);
}

/** In a `function` that is written as an argument, `this` is whatever the callee makes it. */
function isLibrarysThis(node: ts.Node): boolean {
  const owner = ts.findAncestor(
    node,
    (up) => ts.isClassLike(up) || (isFunction(up) && !ts.isArrowFunction(up)),
  );
  return !!owner && ts.isFunctionExpression(owner) && isCall(owner.parent);
}

export function createMentions(relevance: Relevance): (node: ts.Node) => Mentions {
  /** Members that are known to mention no mail. */
  const quiet = new Set<ts.Node>();
  return cached((start: ts.Node): Mentions => {
    const found: Mentions = { mail: false, parameters: [] };
    const seen = new Set<ts.Node>();
    const members = new Set<ts.Node>();
    const declared = (declaration: ts.Node, name: string): void => {
      if (seen.has(declaration)) return;
      seen.add(declaration);
      const holder = ts.isBindingElement(declaration)
        ? ts.walkUpBindingElementsAndPatterns(declaration)
        : declaration;
      if (!enclosingFunction(holder) || ts.isClassLike(holder)) found.mail ||= relevance.has(holder);
      else if (ts.isParameter(holder)) {
        found.parameters.push(holder);
        found.mail ||= isOffered(name, holder) || isFilledByHand(holder);
        for (const part of [holder.type, holder.initializer, ...decoratorsOf(holder)]) visit(part);
      } else if (ts.isVariableDeclaration(holder)) {
        const loop = holder.parent.parent;
        visit(ts.isForOfStatement(loop) ? loop.expression : holder.initializer);
        visit(holder.type);
        const { assignments, additions } = outlineOf(holder.getSourceFile());
        const isNear = (node: ts.Node): boolean => lookUp(name, node) === declaration;
        for (const { right } of assignments.get(name)?.filter(isNear) ?? []) visit(right);
        for (const call of additions.get(name)?.filter(isNear) ?? []) visit(call);
      } else visit(holder);
    };
    const access = (node: ts.PropertyAccessExpression): void => {
      found.mail = isOffered(node.name.text, node) || relevance.hasWord(node.name.text);
      const definitions = node.expression.kind === ts.SyntaxKind.ThisKeyword ? definitionsOf(node) : [];
      if (definitions.length === 0) visit(node.expression);
      for (const definition of definitions) {
        if (quiet.has(definition) || members.has(definition)) continue;
        members.add(definition);
        if (ts.isParameter(definition)) declared(definition, node.name.text);
        else visit(definition);
      }
    };
    const visit = (node: ts.Node | undefined): void => {
      if (!node || found.mail) return;
      if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword)
        found.mail = !isLibrarysThis(node);
      else if (ts.isStringLiteralLike(node)) found.mail = relevance.hasWord(node.text);
      else if (isCall(node) && importedBy(node)) found.mail = relevance.has(node);
      else if (isFunction(node) && relevance.isSeed(node)) found.mail = true;
      else if (isFunction(node)) visit(node.body);
      else if (ts.isPropertyAccessExpression(node)) access(node);
      else if (ts.isPropertyAssignment(node)) visit(node.initializer);
      else if (ts.isIdentifier(node)) {
        const declaration = lookUp(node.text, node);
        if (declaration) declared(declaration, node.text);
        else found.mail = node.text === "exports" || node.text === "module" || relevance.hasWord(node.text);
      } else if (!ts.isTemplateExpression(node)) ts.forEachChild(node, visit);
    };
    visit(start);
    if (!found.mail) for (const member of members) quiet.add(member);
    return found;
  });
}
