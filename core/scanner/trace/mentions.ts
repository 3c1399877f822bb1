import { ts } from "ts-morph";
import { loadsDynamically } from "../source/folders.js";
import { findDeclaration, outlineOf } from "../source/outline.js";
import type { Relevance } from "../source/relevance.js";
import {
  cached,
  contains,
  decoratorsOf,
  enclosingFunction,
  isCall,
  isFunction,
  keyOf,
  namePath,
  requiredBy,
} from "../source/syntax.js";
import { isRegistered } from "../values/injection.js";

/** Where an expression's value may come from, judged by syntax alone. */
export interface Mentions {
  mail: boolean;
  /** Complete only when `mail` is false. */
  parameters: Set<ts.ParameterDeclaration>;
}

const { SyntaxKind: Kind } = ts;
/** A value with a longer chain of definitions is assumed to be mail code. Going further would overflow the stack. */
const MAX_DEPTH = 300;

/** A class's members, its constructor's parameters, and what it stores in `this`, each with its name. */
const membersOf = cached((owner: ts.ClassLikeDeclaration): [string | undefined, ts.Node][] => {
  const parameters = owner.members.filter(ts.isConstructorDeclaration).flatMap((item) => item.parameters);
  const { assignments, additions } = outlineOf(owner.getSourceFile());
  const writes = [...(assignments.get("this") ?? []), ...(additions.get("this") ?? [])]
    .filter((node) => contains(owner, node))
    .flatMap((node): [string | undefined, ts.Node][] => {
      const target = isCall(node) ? node.expression : node.left;
      const name = namePath(ts.isElementAccessExpression(target) ? target.expression : target)[1];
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

/** A DI container fills a decorated class's parameters by type. Any other constructor may be given anything. */
function isFilledByHand({ parent, type }: ts.ParameterDeclaration): boolean {
  return ts.isConstructorDeclaration(parent) && (!type || decoratorsOf(parent.parent).length === 0);
}

/** In a `function` passed as an argument, the callee decides what `this` is. */
function isLibrarysThis(node: ts.Node): boolean {
  const owner = ts.findAncestor(
    node,
    (up) => ts.isClassLike(up) || (isFunction(up) && !ts.isArrowFunction(up)),
  );
  return !!owner && ts.isFunctionExpression(owner) && isCall(owner.parent);
}

function loadsModules(call: ts.CallExpression): boolean {
  return requiredBy(call) !== undefined || loadsDynamically(call);
}

export function createMentions(relevance: Relevance): (node: ts.Node) => Mentions {
  /** Members that are known to mention no mail. */
  const quiet = new Set<ts.Node>();
  /** Keyed by declaration. An entry is undefined while it is being computed. */
  const behind = new Map<ts.Node, Mentions | undefined>();
  let depth = 0;

  /** With a name, `start` is the declaration of that name. */
  const search = (start: ts.Node, startName?: string): Mentions => {
    const found: Mentions = { mail: false, parameters: new Set() };
    const seen = new Set<ts.Node>();
    const members = new Set<ts.Node>();
    const named = (declaration: ts.Node, name: string): void => {
      const known = behindName(declaration, name);
      if (!known) declared(declaration, name);
      else if (known.mail) found.mail = true;
      else for (const parameter of known.parameters) found.parameters.add(parameter);
    };
    const declared = (declaration: ts.Node, name: string): void => {
      if (seen.has(declaration)) return;
      seen.add(declaration);
      const holder = ts.isBindingElement(declaration)
        ? ts.walkUpBindingElementsAndPatterns(declaration)
        : declaration;
      if (!enclosingFunction(holder) || ts.isClassLike(holder)) found.mail ||= relevance.has(holder);
      else if (ts.isParameter(holder)) {
        found.parameters.add(holder);
        found.mail ||= isRegistered(name, holder) || isFilledByHand(holder);
        for (const part of [holder.type, holder.initializer, ...decoratorsOf(holder)]) visit(part);
      } else if (ts.isVariableDeclaration(holder)) {
        const loop = holder.parent.parent;
        visit(ts.isForOfStatement(loop) ? loop.expression : holder.initializer);
        visit(holder.type);
        const { assignments, additions } = outlineOf(holder.getSourceFile());
        const isNear = (node: ts.Node): boolean => findDeclaration(name, node) === declaration;
        for (const { right } of assignments.get(name)?.filter(isNear) ?? []) visit(right);
        for (const call of additions.get(name)?.filter(isNear) ?? []) visit(call);
      } else visit(holder);
    };
    const access = (node: ts.PropertyAccessExpression): void => {
      found.mail = isRegistered(node.name.text, node) || relevance.hasWord(node.name.text);
      const definitions = node.expression.kind === ts.SyntaxKind.ThisKeyword ? definitionsOf(node) : [];
      if (definitions.length === 0) visit(node.expression);
      for (const definition of definitions) {
        if (quiet.has(definition) || members.has(definition)) continue;
        members.add(definition);
        if (ts.isParameter(definition)) declared(definition, node.name.text);
        else visit(definition);
      }
    };
    const identifier = (node: ts.Identifier): void => {
      const { text } = node;
      const declaration = findDeclaration(text, node);
      if (declaration) named(declaration, text);
      else found.mail = text === "exports" || text === "module" || relevance.hasWord(text);
    };
    // A hot path, so it compares `kind` instead of calling the `ts.is…` helpers.
    const inspect = (node: ts.Node): void => {
      const { kind } = node;
      if (kind === Kind.Identifier) identifier(node as ts.Identifier);
      else if (kind === Kind.PropertyAccessExpression) access(node as ts.PropertyAccessExpression);
      else if (kind === Kind.PropertyAssignment) visit((node as ts.PropertyAssignment).initializer);
      else if (kind === Kind.ThisKeyword || kind === Kind.SuperKeyword) found.mail = !isLibrarysThis(node);
      else if (kind === Kind.StringLiteral || kind === Kind.NoSubstitutionTemplateLiteral)
        found.mail = relevance.hasWord((node as ts.StringLiteralLike).text);
      else if (kind === Kind.CallExpression && loadsModules(node as ts.CallExpression))
        found.mail = relevance.has(node);
      else if (isFunction(node) && relevance.isSeed(node)) found.mail = true;
      else if (isFunction(node)) visit(node.body);
      else if (kind !== Kind.TemplateExpression) ts.forEachChild(node, visit);
    };
    const visit = (node: ts.Node | undefined): void => {
      if (!node || found.mail) return;
      if (++depth > MAX_DEPTH) found.mail = true;
      else inspect(node);
      depth--;
    };
    if (startName === undefined) visit(start);
    else declared(start, startName);
    if (!found.mail) for (const member of members) quiet.add(member);
    return found;
  };

  const behindName = (declaration: ts.Node, name: string): Mentions | undefined => {
    if (behind.has(declaration)) return behind.get(declaration);
    behind.set(declaration, undefined);
    const found = search(declaration, name);
    behind.set(declaration, found);
    return found;
  };

  return cached((start: ts.Node) => {
    const name = ts.isIdentifier(start) ? start.text : undefined;
    const declaration = name && findDeclaration(name, start);
    return (declaration && behindName(declaration, name)) || search(start);
  }, new Map());
}
