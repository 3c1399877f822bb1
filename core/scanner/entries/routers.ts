import { posix } from "node:path";
import { ts } from "ts-morph";
import { fileOf } from "../source/codebase.js";
import { descendants, keyOf, nameOf } from "../source/syntax.js";
import { argument, callables } from "../values/calls.js";
import { evaluate } from "../values/evaluate.js";
import { field, oneOrMany } from "../values/members.js";
import {
  chainOf,
  external,
  HOLE,
  type Opaque,
  ofKind,
  opaqueResult,
  texts,
  type Value,
} from "../values/value.js";
import { type Call, type Entry, type EntryRule, entry, type Fact } from "./rule.js";
import { handlersOf, joinPath, originOf, pathOf, route, routerId, siteId } from "./support.js";

const VERB = /^(get|post|put|patch|delete|del|all|options|head)$/;

/** From `new Router({ prefix })` and `.basePath(…)`. */
function ownPrefix(router: Opaque): string {
  const bases = chainOf(router).filter(({ name, site }) => site && name === "basePath");
  const made = pathOf(field(argument(originOf(router), 0), "prefix"));
  return joinPath(made, ...bases.toReversed().map(({ site }) => pathOf(argument(site, 0))));
}

function routeOn({ callee, site }: Call, method: string, path: string, handlers: Entry["handlers"]): Entry {
  const label = joinPath(ownPrefix(callee), path);
  const verb = method.toUpperCase().replace(/^DEL$/, "DELETE");
  return { ...entry("route", label, site.node, handlers), method: verb, router: routerId(callee) };
}

function pathsIn(values: Value[]): string[] {
  const all = oneOrMany(values);
  const known = texts(all);
  return known.length > 0 ? known : ofKind("text", all).map(({ text }) => text.replaceAll(HOLE, ""));
}

function verb(call: Call): Fact[] | undefined {
  const { callee, arg } = call;
  const written = pathsIn(arg(0));
  const base = chainOf(callee).find(
    ({ name, site }) => site && name === "route" && site.node.arguments?.length === 1,
  );
  // Koa lets a route's name come before its path.
  const paths =
    written.length === 0
      ? pathsIn(argument(base?.site, 0))
      : [...pathsIn(arg(1)), ...written].slice(0, written.length);
  const isRouter = /^(express|hono|fastify|elysia)\b|router/.test(callee.module);
  if (paths.length === 0 && isRouter && call.args.length > 1) paths.push("*");
  if (paths.length === 0 || !(isRouter || paths.every((path) => /^([/*:]|$)/.test(path)))) return undefined;
  const handlers = handlersOf(call);
  return handlers.length > 0 ? paths.map((path) => routeOn(call, callee.name, path, handlers)) : undefined;
}

/** `{ method, url, handler }`, alone or in a list, or with the handler beside it. */
function described(call: Call): Fact[] | undefined {
  const routes = ofKind("object", oneOrMany(call.arg(0))).flatMap((item) => {
    const path = pathOf(field([item], "url", "path"));
    const own = callables(field([item, ...field([item], "options", "config")], "handler"));
    const methods = texts(oneOrMany(item.get("method")));
    return path === undefined
      ? []
      : methods.map((method) => routeOn(call, method, path, [...own, ...handlersOf(call, 1)]));
  });
  return routes.length > 0 ? routes : undefined;
}

/** Koa's `register(path, methods, handlers)`. */
function registered(call: Call): Fact[] {
  return texts(oneOrMany(call.arg(1))).flatMap((method) =>
    pathsIn(call.arg(0)).map((path) => routeOn(call, method, path, callables(call.arg(2)).toReversed())),
  );
}

function mount(call: Call): Fact[] | undefined {
  const { callee, args, site } = call;
  const paths = pathsIn(call.arg(0)).slice(0, 2);
  const given = oneOrMany(args.flatMap((item) => item()));
  const children = ofKind("opaque", given).flatMap((value) => routerId(value) ?? []);
  const mounts = (paths.length > 0 ? paths : [""]).flatMap((path) =>
    children.map(
      (child): Fact => ({
        type: "mount",
        child,
        parent: routerId(callee),
        path: joinPath(ownPrefix(callee), path),
      }),
    ),
  );
  const middleware = ofKind("function", given).map((fn) =>
    paths[0]
      ? routeOn(call, "all", paths[0], [fn])
      : entry("other", `middleware ${nameOf(fn.node)}`, site.node, [fn]),
  );
  return [...mounts, ...middleware];
}

/** Express, Koa, Hono, Fastify, hapi, and other routers with a similar API. */
export const routers: EntryRule = {
  call(call) {
    const { name } = call.callee;
    if (VERB.test(name)) return verb(call);
    if (name === "openapi" || (name === "route" && call.args.length === 1)) return described(call);
    if (name === "register" && /koa.router/.test(call.callee.module)) return registered(call);
    if (name === "use" || name === "route" || name === "mount") return mount(call);
    if (name === "on" && call.callee.module.startsWith("hono")) {
      return pathsIn(call.arg(0)).map((method) =>
        routeOn(call, method, pathOf(call.arg(1)) ?? "*", handlersOf(call, 2)),
      );
    }
    const child = name === "prefix" && routerId(call.callee);
    return child ? [{ type: "mount", child, parent: undefined, path: pathOf(call.arg(0)) ?? "" }] : undefined;
  },
};

function autoload({ arg, callee, site }: Call): Fact[] {
  const path = pathOf(field(field(arg(1), "options"), "prefix")) ?? "";
  return ofKind("text", field(arg(1), "dir")).map(({ text }) => {
    const written = text.split(HOLE).at(-1) ?? "";
    const dir =
      text.includes(HOLE) || !text.startsWith("/")
        ? posix.join("/", posix.dirname(fileOf(site.node)), written)
        : text;
    return { type: "mount", child: `${posix.normalize(dir).slice(1)}/`, parent: routerId(callee), path };
  });
}

/** A Fastify plugin or an Elysia group is a router of its own, mounted under a prefix. */
export const fastify: EntryRule = {
  mentions: /fastify[-/]autoload/,
  call(call) {
    const { callee, site, arg } = call;
    const isGroup = callee.name === "group";
    if (callee.name !== "register" && !isGroup) return undefined;
    if (ofKind("opaque", arg(0)).some(({ module }) => module.endsWith("autoload"))) return autoload(call);
    const plugins = isGroup
      ? callables(arg(-1))
      : callables([...arg(0), ...field(arg(0), "default", "register", "plugin")]);
    if (plugins.length === 0) return undefined;
    const path = joinPath(pathOf(isGroup ? arg(0) : field(arg(1), "prefix")));
    const args = [() => [opaqueResult(external("fastify"), site)], () => arg(1)];
    return [
      { type: "mount", child: siteId(site), parent: routerId(callee), path },
      ...plugins.map((fn): Fact => ({ type: "run", fn, args })),
    ];
  },
};

/** A route written as `{ method, path, handler }`, which a loader finds at run time. */
export const endpoints: EntryRule = {
  file(source) {
    if (!source.text.includes("handler")) return [];
    return descendants(source, ts.isObjectLiteralExpression).flatMap((node) => {
      const keys = node.properties.map(({ name }) => keyOf(name));
      if (!keys.includes("method") || !keys.includes("handler")) return [];
      const described = evaluate(node, undefined);
      const path = pathOf(field(described, "path", "url"));
      if (!path?.startsWith("/")) return [];
      return texts(field(described, "method"))
        .flatMap((method) => route(method.toUpperCase(), joinPath(path), node, field(described, "handler")))
        .map((entry) => ({ ...entry, isFallback: true }));
    });
  },
};
