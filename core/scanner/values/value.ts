import type { ts } from "ts-morph";
import { type CallNode, contains, type FunctionNode } from "../source/syntax.js";

/** An abstract value. An expression evaluates to a list of all the values that it may have; `[]` is `undefined`. */
export type Value = Text | Fn | Class | Instance | ObjectValue | List | Jsx | Opaque;
export type Lazy = () => Value[];

/** One call of a function, or one iteration of a loop. `parent` is the lexically enclosing frame. */
export interface Frame {
  owner: ts.Node;
  /** Undefined when the caller is unknown. */
  args: Lazy[] | undefined;
  self: Value | undefined;
  site: Site | undefined;
  parent: Env;
  memo: Map<ts.Node, Value[]>;
}
export type Env = Frame | undefined;

export interface Site {
  node: CallNode;
  env: Env;
  /** Filled in by `argumentsOf`. */
  args?: Lazy[];
}

/** The placeholder for a part of a string that is known only at run time. */
export const HOLE = "\0";

export interface Text {
  kind: "text";
  text: string;
  /** Only the literal text at `node`, with a HOLE for each of `parts`. */
  written: string;
  parts: { node: ts.Node; values: Lazy }[];
  node: ts.Node | undefined;
  env: Env;
}

export interface Fn {
  kind: "function";
  node: FunctionNode;
  env: Env;
  self?: Value | undefined;
}

export interface Class {
  kind: "class";
  node: ts.ClassLikeDeclaration;
  env: Env;
}

export interface Instance {
  kind: "instance";
  of: Class | Fn;
  /** Undefined when only its type is known. */
  site: Site | undefined;
}

/** An object, an enum or a module. */
export interface ObjectValue {
  kind: "object";
  node: ts.Node | undefined;
  env: Env;
  keys(): string[];
  get(key: string): Value[];
}

export interface List {
  kind: "list";
  items: Lazy[];
  /** True if the list is filled at run time, so that `items` are only samples. */
  isSample?: boolean;
}

export interface Jsx {
  kind: "jsx";
  node: ts.JsxElement | ts.JsxSelfClosingElement | ts.JsxFragment;
  env: Env;
}

/** A value that the app's source doesn't define, with the path by which it was reached. */
export interface Opaque {
  kind: "opaque";
  /** A package's specifier, `global`, or empty when the start is unknown. */
  module: string;
  /** Such as `createTransport().sendMail`. */
  path: string;
  /** The last member in `path`. */
  name: string;
  from?: Value;
  /** The call whose result this is. */
  site?: Site;
  /** Set when this is a parameter whose caller is unknown. */
  parameter?: ts.Node;
}

export const UNKNOWN: Opaque = { kind: "opaque", module: "", path: "", name: "" };

export function external(module: string, path = ""): Opaque {
  return { kind: "opaque", module, path, name: path };
}

export function opaqueMember(from: Value, name: string): Opaque {
  const { module, path } = from.kind === "opaque" ? from : UNKNOWN;
  return { kind: "opaque", module, path: path ? `${path}.${name}` : name, name, from };
}

export function opaqueResult(from: Opaque, site?: Site): Opaque {
  return {
    kind: "opaque",
    module: from.module,
    path: `${from.path}()`,
    name: from.name,
    from,
    ...(site && { site }),
  };
}

/** A value and each step that led to it, the last step first. */
export function chainOf(value: Value | undefined): Opaque[] {
  const chain: Opaque[] = [];
  for (let link = value; link?.kind === "opaque"; link = link.from) chain.push(link);
  return chain;
}

export function literal(text: string, node?: ts.Node, env?: Env): Text {
  return { kind: "text", text, written: text, parts: [], node, env };
}

export function listOf(items: Lazy[]): List {
  return { kind: "list", items };
}

/** An object of which only some fields are known. */
export function record(fields: Record<string, Lazy>, rest: Opaque = UNKNOWN): ObjectValue {
  return {
    kind: "object",
    node: undefined,
    env: undefined,
    keys: () => Object.keys(fields),
    get: (key) => (Object.hasOwn(fields, key) ? (fields[key]?.() ?? []) : [opaqueMember(rest, key)]),
  };
}

export function ofKind<Kind extends Value["kind"]>(
  kind: Kind,
  values: Value[] = [],
): Extract<Value, { kind: Kind }>[] {
  return values.filter((value): value is Extract<Value, { kind: Kind }> => value.kind === kind);
}

/** The fully known strings among these values. */
export function texts(values: Value[] = []): string[] {
  return ofKind("text", values).flatMap(({ text }) => (text.includes(HOLE) ? [] : [text]));
}

/** Like `texts`, but undefined unless every value is a fully known string. */
export function certainTexts(values: Value[]): string[] | undefined {
  const known = texts(values);
  return known.length > 0 && known.length === values.length ? known : undefined;
}

export function createFrame(owner: ts.Node, parent: Env, { args, self, site }: Partial<Frame>): Frame {
  return { owner, args, self, site, parent, memo: new Map() };
}

export function frameOf(fn: Fn, args?: Lazy[], site?: Site): Frame {
  return createFrame(fn.node, fn.env, { args, self: fn.self, site });
}

/** The frames that code at `node` can see. */
export function envAt(node: ts.Node, env: Env): Env {
  let frame = env;
  while (frame && !contains(frame.owner, node)) frame = frame.parent;
  return frame;
}

export function findFrame(owner: ts.Node, env: Env): Env {
  let frame = env;
  while (frame && frame.owner !== owner) frame = frame.parent;
  return frame;
}

/** The calls that led to this frame, the last first. */
export function callersOf(env: Env): Site[] {
  const sites: Site[] = [];
  for (let frame = env; frame; frame = frame.site ? frame.site.env : frame.parent) {
    if (frame.site) sites.push(frame.site);
  }
  return sites;
}
