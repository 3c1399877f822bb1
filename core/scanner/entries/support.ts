import type { ts } from "ts-morph";
import { codebaseOf, fileOf, packageDirOf } from "../source/codebase.js";
import { exportsOf } from "../source/exports.js";
import { dotted, isDottedName } from "../source/syntax.js";
import { argument, callables } from "../values/calls.js";
import { field } from "../values/members.js";
import { namespaceOf } from "../values/modules.js";
import { chainOf, type Fn, HOLE, only, type Site, texts, type Value } from "../values/value.js";
import { type Call, type Decorator, type Entry, entry } from "./rule.js";

export const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];

export function nodeId(node: ts.Node): string {
  return `${fileOf(node)}:${node.pos}-${node.end}`;
}

/** With its callers, since one factory may make many routers. Inside an instance, its class stands for the rest. */
export function siteId({ node, env }: Site): string {
  let frame = env;
  while (frame && !frame.site && !frame.self) frame = frame.parent;
  if (frame?.self?.kind === "instance") return `${nodeId(node)}<${nodeId(frame.self.of.node)}`;
  return frame?.site ? `${nodeId(node)}<${siteId(frame.site)}` : nodeId(node);
}

/** The call that made the object which a chain of calls starts from. */
export function originOf(value: Value | undefined): Site | undefined {
  return chainOf(value).findLast(({ site }) => site)?.site;
}

export function routerId(value: Value): string | undefined {
  const parameter = chainOf(value).at(-1)?.parameter;
  const origin = originOf(value);
  return parameter ? nodeId(parameter) : origin && siteId(origin);
}

/** The best text for a path: one known in full, such as a variable's default, or else with its unknown parts left out. */
export function pathOf(values: Value[] = []): string | undefined {
  return texts(values)[0] ?? only("text", values)[0]?.text.replaceAll(HOLE, "");
}

/** A name's text, or else how the code spells it. */
export function nameIn(site: Site, index: number): string | undefined {
  const node = site.node.arguments?.[index];
  return texts(argument(site, index))[0] ?? (node && isDottedName(node) ? dotted(node).join(".") : undefined);
}

export function joinPath(...parts: (string | undefined)[]): string {
  return `/${parts
    .flatMap((part) => part?.split("/") ?? [])
    .filter(Boolean)
    .join("/")}`;
}

/** The last first, since middleware comes before the handler. */
export function handlersOf({ args }: Call, from = 0): Fn[] {
  return args
    .slice(from)
    .toReversed()
    .flatMap((item) => callables([...item(), ...field(item(), "handler")]));
}

export function exported(source: ts.SourceFile, name: string): Value[] {
  const { named, commonJs, stars } = exportsOf(source);
  return named.has(name) || commonJs || stars.length > 0 ? namespaceOf(source).get(name) : [];
}

export function route(method: string, path: string, at: ts.Node, values: Value[]): Entry[] {
  const handlers = callables(values);
  return handlers.length > 0 ? [{ ...entry("route", path, at, handlers), method }] : [];
}

export function decorator(decorators: Decorator[], name: RegExp): Site | undefined {
  return decorators.find((item) => name.test(item.name))?.site;
}

/** A file's path from its package's folder. */
export function pathInPackage(source: ts.SourceFile): string {
  const dir = packageDirOf(codebaseOf(source), source.fileName);
  return dir === "." ? source.fileName : source.fileName.slice(dir.length + 1);
}
