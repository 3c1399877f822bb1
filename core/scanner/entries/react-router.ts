import { posix } from "node:path";
import type { ts } from "ts-morph";
import { type Codebase, codebaseOf, importersOfPackages } from "../source/codebase.js";
import { allCalls } from "../source/outline.js";
import { cached, calleeName, isCall } from "../source/syntax.js";
import { argument } from "../values/calls.js";
import { record, texts } from "../values/value.js";
import type { EntryRule } from "./rule.js";
import { exported, joinPath, requestWith, route } from "./support.js";

const text = (node: ts.CallExpression | ts.NewExpression, index: number): string | undefined =>
  texts(argument({ node, env: undefined }, index))[0];

/** Each route module's path, from `route(…)`, `index(…)` and `prefix(…)` in routes.ts. */
const configuredPaths = cached((codebase: Codebase): Map<string, string> => {
  const paths = new Map<string, string>();
  const sources = importersOfPackages(codebase, /^@react-router\/dev\/routes$/).flatMap(
    (file) => codebase.parse(file) ?? [],
  );
  for (const call of sources.flatMap(allCalls)) {
    const name = calleeName(call);
    const file = name === "route" ? text(call, 1) : name === "index" ? text(call, 0) : undefined;
    if (!file) continue;
    const parts: (string | undefined)[] = [];
    for (let node: ts.Node | undefined = call; node; node = node.parent) {
      if (isCall(node) && /^(route|prefix)$/.test(calleeName(node))) parts.unshift(text(node, 0));
    }
    paths.set(posix.join(posix.dirname(call.getSourceFile().fileName), file), joinPath(...parts));
  }
  return paths;
});

function conventionalPath(file: string): string | undefined {
  const name = /(?:^|\/)routes\/(.*)\.\w+$/.exec(file)?.[1];
  if (name === undefined || /\.(server|client)$|(^|\/)(\+|__\w+$)/.test(name)) return undefined;
  const parts = (name.replace(/\/route$/, "").match(/(?:\[[^\]]*\]|[^./])+/g) ?? [])
    .map((part) => part.replace(/[_+]+$/, ""))
    .filter((part) => !part.startsWith("_") && part !== "index")
    .map((part) =>
      part
        .replace(/^\$$/, "*")
        .replace(/^\(\$(.*)\)$/, ":$1?")
        .replace(/^\$/, ":")
        .replace(/[[\]]/g, ""),
    );
  return joinPath(...parts);
}

/** React Router and Remix. */
export const reactRouter: EntryRule = {
  file(source) {
    if (!/\b(action|loader)\b/.test(source.text)) return [];
    const path =
      configuredPaths(codebaseOf(source)).get(source.fileName) ?? conventionalPath(source.fileName);
    if (path === undefined) return [];
    const request = (method: string) => [() => [record({ request: requestWith(method) })]];
    return [
      ...route("POST", path, source, exported(source, "action")).map((item) => ({ ...item, request })),
      ...route("GET", path, source, exported(source, "loader")),
    ];
  },
};
