import type { ts } from "ts-morph";
import { type Codebase, filesMatching } from "../source/codebase.js";
import { allCalls } from "../source/outline.js";
import { cached, decoratorsOf, dotted } from "../source/syntax.js";
import { argument } from "../values/calls.js";
import { field, oneOrMany } from "../values/members.js";
import { only, type Value } from "../values/value.js";
import { joinPath, pathOf } from "./support.js";

const MAX_NESTING = 6;

function controllersOf(module: ts.ClassLikeDeclaration): ts.Node[] {
  const settings = decoratorsOf(module).flatMap((node) => argument({ node, env: undefined }, 0));
  return only("class", oneOrMany(field(settings, "controllers"))).map(({ node }) => node);
}

function mounted(routes: Value[], above: string[]): [ts.Node, string][] {
  if (above.length > MAX_NESTING) return [];
  return oneOrMany(routes).flatMap((route): [ts.Node, string][] => {
    if (route.kind === "class") return controllersOf(route.node).map((node) => [node, joinPath(...above)]);
    return mounted(field([route], "module", "children"), [...above, pathOf(field([route], "path")) ?? ""]);
  });
}

/** The path that NestJS's `RouterModule.register` puts before each controller. */
export const modulePaths = cached((codebase: Codebase): Map<ts.Node, string> => {
  const calls = filesMatching(codebase, /RouterModule\.register/)
    .flatMap((file) => codebase.parse(file) ?? [])
    .flatMap(allCalls)
    .filter(({ expression }) => /RouterModule\.register$/.test(dotted(expression).join(".")));
  return new Map(calls.flatMap((node) => mounted(argument({ node, env: undefined }, 0), [])));
});
