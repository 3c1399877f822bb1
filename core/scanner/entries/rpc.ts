import { ts } from "ts-morph";
import { exportsOf } from "../source/exports.js";
import { outlineOf } from "../source/outline.js";
import { descendants, keyOf, nameOf } from "../source/syntax.js";
import { callables } from "../values/calls.js";
import { evaluate } from "../values/evaluate.js";
import { entriesOf, field } from "../values/members.js";
import { ofKind, type Value } from "../values/value.js";
import { type EntryRule, entry, type Fact } from "./rule.js";
import { decorator, exported, handlersOf, nodeId } from "./support.js";

const MAX_NESTING = 6;

function mounts(routers: Value[], parent: string, above: string[]): Fact[] {
  if (above.length > MAX_NESTING) return [];
  return entriesOf(routers).flatMap(([key, values]) => [
    ...ofKind("opaque", values()).flatMap(({ site }): Fact[] =>
      site ? [{ type: "mount", child: nodeId(site.node), parent, path: [...above, key].join(".") }] : [],
    ),
    ...mounts(values(), parent, [...above, key]),
  ]);
}

/** A procedure is labelled by its path through the routers, such as `team.invite`. */
export const trpc: EntryRule = {
  call(call) {
    const { callee, site, arg } = call;
    const isOurs = /^@[to]rpc\//.test(callee.module) || /procedure/i.test(site.node.expression.getText());
    if (isOurs && /^(mutation|query|subscription|handler)$/.test(callee.name)) {
      return [
        {
          ...entry("route", nameOf(site.node), site.node, handlersOf(call)),
          router: nodeId(site.node),
          separator: ".",
        },
      ];
    }
    return /^(router|createTRPCRouter)$/.test(callee.name)
      ? mounts(arg(0), nodeId(site.node), [])
      : undefined;
  },
};

const ROOT = /^(Mutation|Query)$/;
const RESOLVERS = /^(([A-Z]\w*)?Mutation|Query)$/;

/** Resolvers as decorated methods, or in a map. */
export const graphql: EntryRule = {
  method({ fn, decorators }) {
    const site = decorator(decorators, ROOT);
    const root = decorators.find(({ name }) => ROOT.test(name))?.name;
    return site ? [entry("route", `${root} ${nameOf(fn.node)}`, site.node, [fn])] : [];
  },
  file(source) {
    if (!/(Mutation|Query)\b/.test(source.text)) return [];
    const isHolder = (node: ts.Node): node is ts.PropertyAssignment | ts.VariableDeclaration =>
      (ts.isPropertyAssignment(node) || ts.isVariableDeclaration(node)) &&
      RESOLVERS.test(keyOf(node.name) ?? "");
    return descendants(source, isHolder).flatMap((holder) =>
      entriesOf(evaluate(holder.initializer, undefined)).map(([key, values]) =>
        entry(
          "route",
          `${keyOf(holder.name)} ${key}`,
          holder,
          callables([...values(), ...field(values(), "resolve")]),
        ),
      ),
    );
  },
};

function usesServer(body: ts.Node | undefined): boolean {
  const [first] = body && (ts.isBlock(body) || ts.isSourceFile(body)) ? body.statements : [];
  return first !== undefined && /^["']use server["']/.test(first.getText());
}

/** React's `"use server"`, and the server functions of TanStack Start, Astro and Convex. */
export const serverActions: EntryRule = {
  file(source) {
    if (!source.text.includes("use server")) return [];
    const names = usesServer(source) ? [...exportsOf(source).named.keys()] : [];
    const inline = outlineOf(source).functions.filter(({ body }) => usesServer(body));
    return [
      ...names.flatMap((name) => {
        const handlers = callables(exported(source, name));
        return handlers[0]
          ? [entry("action", name === "default" ? nameOf(handlers[0].node) : name, source, handlers)]
          : [];
      }),
      ...inline.map((node) =>
        entry("action", nameOf(node), node, [{ kind: "function", node, env: undefined }]),
      ),
    ];
  },
  call(call) {
    const { path, module } = call.callee;
    const isConvex = module.endsWith("_generated/server") || module === "convex/server";
    const defines =
      /^(createServerFn\(.*\.handler|defineAction)$/.test(path) ||
      (isConvex && /^(internal)?(action|mutation)/i.test(path));
    return defines ? [entry("action", nameOf(call.site.node), call.site.node, handlersOf(call))] : undefined;
  },
};
