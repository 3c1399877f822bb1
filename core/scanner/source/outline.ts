import { ts } from "ts-morph";
import {
  append,
  type CallNode,
  cached,
  calleeName,
  FUNCTIONS,
  type FunctionNode,
  isAssignment,
  isCall,
  isFunction,
  namePath,
  rootOf,
} from "./syntax.js";

/** An index of one file, built in a single pass. It replaces the compiler's binder, which is much slower. */
export interface Outline {
  /** Keyed by the first name on the left side, which may be `this`. */
  assignments: Map<string, ts.BinaryExpression[]>;
  /** Calls of `push`, `unshift` and `set`, keyed by the first name of the receiver. */
  additions: Map<string, ts.CallExpression[]>;
  /** Keyed by the innermost function, or by the file. */
  calls: Map<ts.Node, CallNode[]>;
  returns: Map<ts.Node, ts.Expression[]>;
  functions: FunctionNode[];
  classes: ts.ClassLikeDeclaration[];
}

/** The compiler's binder uses this field too, but it never runs on these trees. */
type Scope = ts.Node & { locals?: Map<string, ts.Node> };

export const MAX_NESTING = 400;

// The pass visits every node, so it reads `kind` once and avoids the `ts.is…` helpers, which read it again.
const { SyntaxKind: Kind, forEachChild } = ts;
const { LastToken } = Kind;
const OPENS_SCOPE = new Set([
  ...FUNCTIONS,
  Kind.Block,
  Kind.ModuleBlock,
  Kind.CaseBlock,
  Kind.CatchClause,
  Kind.ForStatement,
  Kind.ForInStatement,
  Kind.ForOfStatement,
  Kind.MethodSignature,
  Kind.CallSignature,
  Kind.ConstructSignature,
  Kind.IndexSignature,
  Kind.FunctionType,
  Kind.ConstructorType,
]);
const TYPES = new Set([Kind.InterfaceDeclaration, Kind.TypeAliasDeclaration]);
const DECLARES = new Set([
  ...TYPES,
  Kind.VariableDeclaration,
  Kind.Parameter,
  Kind.BindingElement,
  Kind.ImportSpecifier,
  Kind.ImportClause,
  Kind.NamespaceImport,
  Kind.ImportEqualsDeclaration,
  Kind.FunctionDeclaration,
  Kind.ClassDeclaration,
  Kind.EnumDeclaration,
  Kind.ModuleDeclaration,
]);
const NOTED = new Set([
  Kind.CallExpression,
  Kind.NewExpression,
  Kind.BinaryExpression,
  Kind.ReturnStatement,
  Kind.ClassDeclaration,
  Kind.ClassExpression,
]);

function isVar(node: ts.Node): boolean {
  if (!ts.isVariableDeclaration(node) || !ts.isVariableDeclarationList(node.parent)) return false;
  return (node.parent.flags & ts.NodeFlags.BlockScoped) === 0;
}

function declare(node: ts.NamedDeclaration, scope: Scope): void {
  const { name } = node;
  if (!name || !ts.isIdentifier(name) || (ts.isFunctionDeclaration(node) && !node.body)) return;
  scope.locals ??= new Map();
  // A value wins over a type of the same name.
  if (!TYPES.has(node.kind) || !scope.locals.has(name.text)) scope.locals.set(name.text, node);
}

function addToOutline(node: ts.Node, owner: ts.Node, outline: Outline): void {
  if (isCall(node)) {
    append(outline.calls, owner, node);
    if (ts.isCallExpression(node) && /^(push|unshift|set)$/.test(calleeName(node))) {
      append(outline.additions, namePath(node.expression)[0], node);
    }
  } else if (isAssignment(node)) {
    const target = ts.isElementAccessExpression(node.left) ? node.left.expression : node.left;
    append(outline.assignments, namePath(target)[0] || rootOf(target)?.text, node);
  } else if (ts.isReturnStatement(node) && node.expression) append(outline.returns, owner, node.expression);
  else if (ts.isClassLike(node)) outline.classes.push(node);
}

/** Also sets each node's `parent`. Throws a RangeError for a tree deep enough to overflow the stack later. */
export const outlineOf = cached((source: ts.SourceFile): Outline => {
  const outline: Outline = {
    assignments: new Map(),
    additions: new Map(),
    calls: new Map(),
    returns: new Map(),
    functions: [],
    classes: [],
  };
  let [parent, scope, owner]: [ts.Node, Scope, Scope] = [source, source, source];
  let depth = 0;
  const visit = (node: ts.Node): void => {
    // `parent` is read-only only in the types.
    (node as { parent: ts.Node }).parent = parent;
    const { kind } = node;
    if (kind <= LastToken) return;
    if (++depth >= MAX_NESTING) throw new RangeError("Nested too deeply");
    if (DECLARES.has(kind)) declare(node as ts.NamedDeclaration, isVar(node) ? owner : scope);
    if (NOTED.has(kind)) addToOutline(node, owner, outline);
    const outerParent = parent;
    const outerScope = scope;
    const outerOwner = owner;
    parent = node;
    if (OPENS_SCOPE.has(kind)) {
      scope = node;
      if (isFunction(node)) {
        owner = node;
        outline.functions.push(node);
        if (node.body && !ts.isBlock(node.body)) append(outline.returns, node, node.body);
      }
    }
    forEachChild(node, visit);
    parent = outerParent;
    scope = outerScope;
    owner = outerOwner;
    depth--;
  };
  forEachChild(source, visit);
  return outline;
});

export function findDeclaration(name: string, from: ts.Node): ts.Node | undefined {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    const declaration = scope.locals?.get(name);
    if (declaration) return declaration;
  }
  return undefined;
}

/** The declaration of `a` in `a.b().c`. */
export function rootDeclarationOf(expression: ts.Node): ts.Node | undefined {
  const root = rootOf(expression);
  return root && findDeclaration(root.text, root);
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
