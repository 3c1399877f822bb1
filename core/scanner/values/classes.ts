import { ts } from "ts-morph";
import { callsIn, outlineOf } from "../source/outline.js";
import {
  cached,
  contains,
  hasModifier,
  isAssignment,
  isFunction,
  keyOf,
  namePath,
  outerParentOf,
} from "../source/syntax.js";
import { isOverBudget } from "./budget.js";
import { argumentsOf, returnValues } from "./calls.js";
import { evaluate } from "./evaluate.js";
import { injectedInto } from "./injection.js";
import { field, member } from "./members.js";
import { withType } from "./types.js";
import {
  type Class,
  createFrame,
  type Env,
  envAt,
  type Fn,
  type Frame,
  findFrame,
  type Instance,
  type Lazy,
  ofKind,
  opaqueResult,
  record,
  UNKNOWN,
  type Value,
} from "./value.js";
import { additionWrite, assignmentWrite, writesUnder, writtenValues } from "./writes.js";

const MAX_ANCESTORS = 12;

/** One class of an instance's ancestry, with the frame that its constructor ran in. */
export interface Ancestor {
  of: Class | Fn;
  frame: Frame;
}

export function instanceOf(of: Class | Fn): Instance {
  return { kind: "instance", of, site: undefined };
}

function parentsOf({ node, env }: Class | Fn): Value[] {
  if (!ts.isClassLike(node)) return [];
  const clause = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
  return evaluate(clause?.types[0], env);
}

const ancestries = new WeakMap<Instance, Ancestor[]>();

export function ancestorsOf(self: Instance): Ancestor[] {
  const known = ancestries.get(self);
  if (known) return known;
  const ancestors: Ancestor[] = [];
  let args: Lazy[] | undefined = self.site && argumentsOf(self.site);
  let of: Class | Fn | undefined = self.of;
  while (of && ancestors.length < MAX_ANCESTORS) {
    const maker =
      of.kind === "class" ? of.node.members.filter(ts.isConstructorDeclaration).find(isFunction) : of.node;
    const frame = createFrame(maker ?? of.node, of.env, { args, self, site: self.site });
    ancestors.push({ of, frame });
    const up =
      maker && callsIn(maker).find(({ expression }) => expression.kind === ts.SyntaxKind.SuperKeyword);
    if (up) args = argumentsOf({ node: up, env: frame });
    of = ofKind("class", parentsOf(of))[0];
  }
  if (!isOverBudget()) ancestries.set(self, ancestors);
  return ancestors;
}

function selfFrame(owner: ts.Node, self: Value, parent: Env): Frame {
  return createFrame(owner, parent, { self, site: self.kind === "instance" ? self.site : undefined });
}

function declaredMember({ node, env }: Class, key: string, self: Value): Value[] {
  const isStatic = self.kind === "class";
  return node.members.flatMap((item): Value[] => {
    if (keyOf(item.name) !== key || hasModifier(item, ts.SyntaxKind.StaticKeyword) !== isStatic) return [];
    if (ts.isPropertyDeclaration(item)) {
      return withType(
        [...evaluate(item.initializer, selfFrame(item, self, env)), ...injectedInto(item)],
        item.type,
      );
    }
    if (!isFunction(item) || ts.isSetAccessor(item)) return [];
    const fn: Fn = { kind: "function", node: item, env, self };
    return ts.isGetAccessor(item) ? returnValues(fn, []) : [fn];
  });
}

/** What the class's own code stores in `this.key`, or in `Name.key` for a static. */
function assignedMember(of: Class | Fn, key: string, self: Value, made?: Frame): Value[] {
  const { assignments, additions } = outlineOf(of.node.getSourceFile());
  const roots = self.kind === "class" ? ["this", keyOf(of.node.name) ?? "this"] : ["this"];
  const envOf = (node: ts.Node): Env =>
    made && made.owner !== of.node && contains(made.owner, node)
      ? made
      : of.kind === "function"
        ? made
        : selfFrame(of.node, self, of.env);
  const stores = (target: ts.Node): boolean =>
    contains(of.node, target) &&
    namePath(ts.isElementAccessExpression(target) ? target.expression : target)[1] === key;
  const writes = roots.flatMap((root) => [
    ...(assignments.get(root) ?? [])
      .filter(({ left }) => stores(left))
      .map((node) => assignmentWrite(node, envOf(node))),
    ...(additions.get(root) ?? [])
      .filter(({ expression }) => stores(expression))
      .map((node) => additionWrite(node, envOf(node))),
  ]);
  return writtenValues(writesUnder(writes, key), of.node);
}

function ancestorMember({ of, frame }: Ancestor, key: string, self: Instance): Value[] {
  const assigned = assignedMember(of, key, self, frame);
  if (of.kind === "function") {
    const name = of.node.name ?? (ts.isVariableDeclaration(of.node.parent) ? of.node.parent.name : undefined);
    const methods = field(field(evaluate(name, of.env), "prototype"), key);
    return [...assigned, ...methods.map((value) => (value.kind === "function" ? { ...value, self } : value))];
  }
  const parameters = ts.isConstructorDeclaration(frame.owner) ? frame.owner.parameters : [];
  const property = parameters.find(
    (parameter) => keyOf(parameter.name) === key && ts.getModifiers(parameter)?.length,
  );
  return [...declaredMember(of, key, self), ...evaluate(property, frame), ...assigned];
}

const membersOf = cached((_owner: Instance | Class) => new Map<string, Value[]>());

function cachedMember(owner: Instance | Class, key: string, find: () => Value[]): Value[] {
  const members = membersOf(owner);
  const known = members.get(key);
  if (known) return known;
  // Ends the recursion in `this.send = this.send.bind(this)`.
  members.set(key, []);
  const values = find();
  if (isOverBudget()) members.delete(key);
  else members.set(key, values);
  return values;
}

function inherited(self: Instance, key: string, ancestors: Ancestor[]): Value[] {
  for (const ancestor of ancestors) {
    const values = ancestorMember(ancestor, key, self);
    if (values.length > 0) return values;
  }
  const last = ancestorsOf(self).at(-1);
  const bases = ofKind("opaque", last && parentsOf(last.of)).map((base) => opaqueResult(base, self.site));
  return member(bases.length > 0 ? bases : [UNKNOWN], key);
}

export function instanceMember(self: Instance, key: string): Value[] {
  return cachedMember(self, key, () => inherited(self, key, ancestorsOf(self)));
}

export function staticMember(self: Class, key: string): Value[] {
  if (key === "prototype") return [instanceOf(self)];
  return cachedMember(self, key, () => {
    const own = [...declaredMember(self, key, self), ...assignedMember(self, key, self)];
    return own.length > 0 ? own : member(parentsOf(self), key, self.node);
  });
}

function ownerOfThis(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(
    node,
    (up) => ts.isPropertyDeclaration(up) || (isFunction(up) && !ts.isArrowFunction(up)),
  );
}

const typicalInstance = cached((of: Class | Fn): Instance => instanceOf(of));

export function thisValues(node: ts.Node, env: Env): Value[] {
  const owner = ownerOfThis(node);
  if (!owner) return [UNKNOWN];
  const self = (findFrame(owner, env) ?? findFrame(owner.parent, env))?.self;
  if (self) return [self];
  const holder = ts.isPropertyAssignment(outerParentOf(owner))
    ? outerParentOf(owner).parent
    : outerParentOf(owner);
  const outer = envAt(holder, env);
  if (ts.isObjectLiteralExpression(holder)) return evaluate(holder, outer);
  if (ts.isClassLike(holder)) {
    const classes = ofKind("class", evaluate(holder, outer));
    return hasModifier(owner, ts.SyntaxKind.StaticKeyword) ? classes : classes.map(typicalInstance);
  }
  if (!isAssignment(holder) || !ts.isPropertyAccessExpression(holder.left)) return [UNKNOWN];
  const target = holder.left.expression;
  const onPrototype = ts.isPropertyAccessExpression(target) && target.name.text === "prototype";
  return onPrototype
    ? ofKind("function", evaluate(target.expression, outer)).map(typicalInstance)
    : evaluate(target, outer);
}

export function superValues(node: ts.Node, env: Env): Value[] {
  const home = ts.findAncestor(node, ts.isClassLike);
  return ofKind("instance", thisValues(node, env)).map((self) => {
    const ancestors = ancestorsOf(self);
    const above = ancestors.slice(ancestors.findIndex(({ of }) => of.node === home) + 1);
    return { ...record({}), get: (key) => inherited(self, key, above) };
  });
}
