import { ts } from "ts-morph";
import { ENTRY_RULES } from "../entries/index.js";
import type { Call, Decorator, Entry, Fact } from "../entries/rule.js";
import type { Codebase } from "../source/codebase.js";
import { parseAll } from "../source/codebase.js";
import { outlineOf } from "../source/outline.js";
import type { FunctionNode } from "../source/syntax.js";
import { calleeName, decoratorsOf, keyOf } from "../source/syntax.js";
import { argumentsOf } from "../values/calls.js";
import { instanceOf } from "../values/classes.js";
import { evaluate } from "../values/evaluate.js";
import { member } from "../values/members.js";
import { ofKind, type Site, type Value } from "../values/value.js";
import { providerOf } from "./sinks.js";
import { createWalker, type Scope, type Visitor } from "./walk.js";

const MAX_WRAPPERS = 3;
const MAY_REGISTER =
  /Controller|Process|Consumer|Worker|Cron|Event|Route|Endpoint|Get|Post|Put|Patch|Delete|Mutation/;

export interface Discovery {
  facts: { fact: Fact; site: Site | undefined }[];
  /** The files, and the functions that nothing else calls. */
  roots: (ts.SourceFile | FunctionNode)[];
  clients: { provider: string; call: Call }[];
}

/** The library decorators that a value resolves to, including those inside `applyDecorators(…)`. */
function wrappedDecorators(values: Value[], depth = 0): Decorator[] {
  return ofKind("opaque", values).flatMap(({ name, site }) => {
    if (!site || depth > MAX_WRAPPERS) return [];
    if (name !== "applyDecorators") return [{ name, site }];
    return argumentsOf(site).flatMap((item) => wrappedDecorators(item(), depth + 1));
  });
}

/** Resolves the app's own decorators to those that they wrap, and renamed imports to their real names. */
function decorators(node: ts.Node): Decorator[] {
  return decoratorsOf(node).flatMap((call) => {
    const own = { name: calleeName(call), site: { node: call, env: undefined } };
    const inner = MAY_REGISTER.test(own.name) ? wrappedDecorators(evaluate(call, undefined)) : [];
    const known = inner.filter(({ name }) => name !== "");
    return known.some(({ name }) => name === own.name) ? known : [...known, own];
  });
}

function methodEntries(node: ts.ClassLikeDeclaration): Entry[] {
  const classDecorators = decorators(node);
  const self = instanceOf({ kind: "class", node, env: undefined });
  return node.members.flatMap((item) => {
    const own = decorators(item);
    if (!ts.isMethodDeclaration(item) || own.length + classDecorators.length === 0) return [];
    const [fn] = ofKind("function", member([self], keyOf(item.name) ?? ""));
    return fn
      ? ENTRY_RULES.flatMap((rule) => rule.method?.({ fn, decorators: own, classDecorators }) ?? [])
      : [];
  });
}

/** Walks the relevant files as they run at start-up, and then each function that wasn't reached. */
export function discover(codebase: Codebase, scope: Scope): Discovery {
  const { relevance } = scope;
  const discovery: Discovery = { facts: [], roots: [], clients: [] };
  const rooted: (Discovery["facts"][number] & { root: ts.Node | undefined })[] = [];
  const entered = new Set<ts.Node>();
  const called = new Set<ts.Node | undefined>();
  const visitor: Visitor = {
    ...scope,
    fact: (fact, site, callPath) =>
      fact.type !== "hop" && rooted.push({ fact, site, root: callPath.functions[0] }) > 0,
    library(call) {
      const rule = providerOf(call.callee);
      if (rule?.configures.test(call.callee.path)) discovery.clients.push({ provider: rule.name, call });
    },
    entered(node, { functions: [root] }) {
      entered.add(node);
      if (root && root !== node && !called.has(root)) called.add(node);
    },
  };
  // Importers come before what they import, so that a function is first seen with its real arguments.
  const sources = parseAll(codebase, [...relevance.files.keys()].toReversed());
  const walker = createWalker(visitor);
  for (const source of sources) {
    discovery.roots.push(source);
    walker.file(source);
    if (walker.exhausted()) scope.unfinished.add(source.fileName);
  }
  for (const source of sources) {
    const { functions, classes } = outlineOf(source);
    for (const node of functions) {
      if (entered.has(node) || !relevance.has(node)) continue;
      discovery.roots.push(node);
      walker.run({ kind: "function", node, env: undefined }, undefined);
      if (walker.exhausted()) scope.unfinished.add(source.fileName);
    }
    const declared = [
      ...classes.filter(relevance.has).flatMap(methodEntries),
      ...ENTRY_RULES.flatMap((rule) => rule.file?.(source) ?? []),
    ];
    discovery.facts.push(...declared.map((fact) => ({ fact, site: undefined })));
  }
  // Drop the facts from walking a function with unknown arguments, if a real caller was found later.
  for (const item of rooted) if (!called.has(item.root)) discovery.facts.push(item);
  discovery.roots = discovery.roots.filter((root) => !called.has(root));
  return discovery;
}
