import { ts } from "ts-morph";
import { exportsOf } from "../source/exports.js";
import { outlineOf } from "../source/outline.js";
import { nameOf } from "../source/syntax.js";
import { callables } from "../values/calls.js";
import { type EntryRule, entry } from "./rule.js";
import { exported, handlersOf } from "./support.js";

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
