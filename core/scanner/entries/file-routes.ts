import { posix } from "node:path";
import type { ts } from "ts-morph";
import { type Codebase, codebaseOf, importersOfPackages, parseAll } from "../source/codebase.js";
import { placeInSettings, readSettings, recordOf } from "../source/files.js";
import { allCalls } from "../source/outline.js";
import { cached, calleeName, isCall } from "../source/syntax.js";
import { argument } from "../values/calls.js";
import { entriesOf } from "../values/members.js";
import { external, type Lazy, literal, record, texts } from "../values/value.js";
import type { Entry, EntryRule } from "./rule.js";
import { exported, joinPath, METHODS, pathInPackage, route } from "./support.js";

/** Routes from exports named `GET`, `POST` and so on. */
function methodExports(source: ts.SourceFile, path: string): Entry[] {
  return METHODS.flatMap((method) => route(method, path, source, exported(source, method)));
}

function requestWith(method: string): Lazy {
  return () => [record({ method: () => [literal(method)] }, external("", "req"))];
}

/** A URL from the folders of a file route, without groups such as `(auth)`. */
function folderPath(path: string): string {
  return joinPath(
    ...path
      .replace(/(^|\/)index$/, "")
      .split("/")
      .filter((part) => !/^(\(.*\)|@.*)$/.test(part)),
  );
}

/** Both routers of Next.js, Astro's endpoints, and Vercel's own functions and cron jobs. */
export const next: EntryRule = {
  file(source) {
    const file = source.fileName.replace(/\.\w+$/, "");
    const local = pathInPackage(source).replace(/\.\w+$/, "");
    const app = /(?:^|\/)app\/(.*?)\/?\b(route|page)$/.exec(local);
    if (app && !/^routes\//.test(app[1] ?? "")) {
      const path = folderPath(app[1] ?? "");
      return app[2] === "route"
        ? methodExports(source, path)
        : route("GET", path, source, exported(source, "default"));
    }
    const page = /(?:^|\/)pages\/(.*)$/.exec(file)?.[1] ?? /^api\/.*/.exec(local)?.[0];
    if (page === undefined || /(^|\/)_/.test(page)) return [];
    const path = folderPath(page);
    const handler = page.startsWith("api/") ? route("ALL", path, source, exported(source, "default")) : [];
    return [
      ...handler
        .filter(
          ({ handlers }) =>
            page !== local || handlers.some(({ node }) => /^_?req/.test(node.parameters[0]?.getText() ?? "")),
        )
        .map((item) => ({ ...item, request: (method: string) => [requestWith(method)] })),
      ...methodExports(source, path),
      ...route("GET", path, source, exported(source, "getServerSideProps")),
    ];
  },
  schedules(codebase) {
    const files = [...codebase.files].filter((file) => posix.basename(file) === "vercel.json");
    return files.flatMap((file) => {
      const { crons } = readSettings(codebase, file);
      return (Array.isArray(crons) ? crons : []).map(recordOf).map(({ path, schedule }) => ({
        ...placeInSettings(codebase, file, path),
        path: String(path).replace(/\?.*/, ""),
        cron: String(schedule),
      }));
    });
  },
};

export const nuxt: EntryRule = {
  file(source) {
    const match = /(?:^|\/)server\/(?:routes\/|(?=api\/))(.*?)(?:\.(get|post|put|patch|delete))?\.\w+$/.exec(
      source.fileName,
    );
    if (!match || !/eventHandler/i.test(source.text)) return [];
    return route(
      match[2]?.toUpperCase() ?? "ALL",
      folderPath(match[1] ?? ""),
      source,
      exported(source, "default"),
    );
  },
};

export const sveltekit: EntryRule = {
  file(source) {
    const [, folder, kind] =
      /(?:^|\/)routes\/(.*?)\+(server|page\.server|layout\.server)\.\w+$/.exec(source.fileName) ?? [];
    if (folder === undefined) return [];
    const path = folderPath(folder);
    if (kind === "server") return methodExports(source, path);
    const actions = entriesOf(exported(source, "actions")).flatMap(([name, values]) =>
      route("POST", name === "default" ? path : `${path}?/${name}`, source, values()),
    );
    return [...actions, ...route("GET", path, source, exported(source, "load"))];
  },
};

const text = (node: ts.CallExpression | ts.NewExpression, index: number): string | undefined =>
  texts(argument({ node, env: undefined }, index))[0];

/** Each route module's path, from `route(…)`, `index(…)` and `prefix(…)` in routes.ts. */
const configuredPaths = cached((codebase: Codebase): Map<string, string> => {
  const paths = new Map<string, string>();
  const sources = parseAll(codebase, importersOfPackages(codebase, /^@react-router\/dev\/routes$/));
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
