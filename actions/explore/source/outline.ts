import { ts } from "ts-morph";
import {
  append,
  type CallNode,
  cached,
  calleeName,
  dotted,
  type FunctionNode,
  isAssignment,
  isCall,
  isFunction,
  rootOf,
} from "./syntax.js";

/** What one pass over a file finds. */
export interface Outline {
  scopes: Map<ts.Node, Map<string, ts.Node>>;
  /** By the name that the left side starts with, `this` among them. */
  assignments: Map<string, ts.BinaryExpression[]>;
  /** Calls that add to a list or a map, by the name that they start with. */
  additions: Map<string, ts.CallExpression[]>;
  /** By the function, or the file, that holds them directly. */
  calls: Map<ts.Node, CallNode[]>;
  returns: Map<ts.Node, ts.Expression[]>;
  functions: FunctionNode[];
  classes: ts.ClassLikeDeclaration[];
}

function opensScope(node: ts.Node): boolean {
  return (
    ts.isBlock(node) ||
    ts.isModuleBlock(node) ||
    ts.isCaseBlock(node) ||
    ts.isCatchClause(node) ||
    ts.isIterationStatement(node, false) ||
    ts.isFunctionLike(node)
  );
}

function declaredName(node: ts.Node): ts.Node | undefined {
  const declares =
    ts.isVariableDeclaration(node) ||
    ts.isParameter(node) ||
    ts.isBindingElement(node) ||
    ts.isImportSpecifier(node) ||
    ts.isImportClause(node) ||
    ts.isNamespaceImport(node) ||
    ts.isImportEqualsDeclaration(node) ||
    (ts.isFunctionDeclaration(node) && node.body !== undefined) ||
    ts.isClassDeclaration(node) ||
    ts.isEnumDeclaration(node) ||
    ts.isModuleDeclaration(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node);
  return declares ? node.name : undefined;
}

function isVar(node: ts.Node): boolean {
  if (!ts.isVariableDeclaration(node) || !ts.isVariableDeclarationList(node.parent)) return false;
  return (node.parent.flags & ts.NodeFlags.BlockScoped) === 0;
}

export const outlineOf = cached((source: ts.SourceFile): Outline => {
  const outline: Outline = {
    scopes: new Map(),
    assignments: new Map(),
    additions: new Map(),
    calls: new Map(),
    returns: new Map(),
    functions: [],
    classes: [],
  };
  const declare = (scope: ts.Node, name: string, node: ts.Node): void => {
    const names = outline.scopes.get(scope) ?? new Map<string, ts.Node>();
    outline.scopes.set(scope, names);
    // A value wins over a type of the same name.
    const isType = ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
    if (!isType || !names.has(name)) names.set(name, node);
  };
  const visit = (node: ts.Node, scope: ts.Node, owner: ts.Node): void => {
    if (node.kind <= ts.SyntaxKind.LastToken) return;
    const name = declaredName(node);
    if (name && ts.isIdentifier(name)) declare(isVar(node) ? owner : scope, name.text, node);
    if (isCall(node)) {
      append(outline.calls, owner, node);
      if (ts.isCallExpression(node) && /^(push|unshift|set)$/.test(calleeName(node))) {
        append(outline.additions, dotted(node.expression)[0], node);
      }
    } else if (isAssignment(node)) {
      const target = ts.isElementAccessExpression(node.left) ? node.left.expression : node.left;
      append(outline.assignments, dotted(target)[0] || rootOf(target)?.text, node);
    } else if (ts.isReturnStatement(node) && node.expression) append(outline.returns, owner, node.expression);
    else if (ts.isClassLike(node)) outline.classes.push(node);
    const opensFunction = isFunction(node);
    if (opensFunction) {
      outline.functions.push(node);
      if (node.body && !ts.isBlock(node.body)) append(outline.returns, node, node.body);
    }
    const inner = opensScope(node) ? node : scope;
    ts.forEachChild(node, (child) => visit(child, inner, opensFunction ? node : owner));
  };
  visit(source, source, source);
  return outline;
});

export function lookUp(name: string, from: ts.Node): ts.Node | undefined {
  const { scopes } = outlineOf(from.getSourceFile());
  for (let scope: ts.Node | undefined = from; scope; scope = scope.parent) {
    const declaration = scopes.get(scope)?.get(name);
    if (declaration) return declaration;
  }
  return undefined;
}

export function callsIn(owner: ts.Node): CallNode[] {
  return outlineOf(owner.getSourceFile()).calls.get(owner) ?? [];
}

export function allCalls(source: ts.SourceFile): CallNode[] {
  return [...outlineOf(source).calls.values()].flat();
}

export function returnsOf(fn: ts.Node): ts.Expression[] {
  return outlineOf(fn.getSourceFile()).returns.get(fn) ?? [];
}
