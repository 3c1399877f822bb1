import type { ts } from "ts-morph";
import { codebaseOf, fileOf, packageDirOf } from "../source/codebase.js";
import { exportsOf } from "../source/exports.js";
import { isDottedName, namePath } from "../source/syntax.js";
import { argument, callables } from "../values/calls.js";
import { field } from "../values/members.js";
import { namespaceOf } from "../values/modules.js";
import { chainOf, type Fn, HOLE, ofKind, type Site, texts, type Value } from "../values/value.js";
import { type Call, type Decorator, type Entry, entry } from "./rule.js";

export const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];

export function nodeId(node: ts.Node): string {
  return `${fileOf(node)}:${node.pos}-${node.end}`;
}

/** Includes the callers, because one factory may create many routers. Inside an instance, its class is enough. */
export function siteId({ node, env }: Site): string {
  let frame = env;
  while (frame && !frame.site && !frame.self) frame = frame.parent;
  if (frame?.self?.kind === "instance") return `${nodeId(node)}<${nodeId(frame.self.of.node)}`;
  return frame?.site ? `${nodeId(node)}<${siteId(frame.site)}` : nodeId(node);
}

/** The first call in a chain, which created the object. */
export function originOf(value: Value | undefined): Site | undefined {
  return chainOf(value).findLast(({ site }) => site)?.site;
}

export function routerId(value: Value): string | undefined {
  const parameter = chainOf(value).at(-1)?.parameter;
  const origin = originOf(value);
  return parameter ? nodeId(parameter) : origin && siteId(origin);
}

/** A path as text. Prefers a fully known value, such as a default; otherwise drops the unknown parts. */
export function pathOf(values: Value[] = []): string | undefined {
  return texts(values)[0] ?? ofKind("text", values)[0]?.text.replaceAll(HOLE, "");
}

/** An argument's string value, or else its name in the code. */
export function nameIn(site: Site, index: number): string | undefined {
  const node = site.node.arguments?.[index];
  return (
    texts(argument(site, index))[0] ?? (node && isDottedName(node) ? namePath(node).join(".") : undefined)
  );
}

export function joinPath(...parts: (string | undefined)[]): string {
  return `/${parts
    .flatMap((part) => part?.split("/") ?? [])
    .filter(Boolean)
    .join("/")}`;
}

/** The functions among a call's arguments, in reverse order, because the handler comes after its middleware. */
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
