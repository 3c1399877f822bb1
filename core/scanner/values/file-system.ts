import { posix } from "node:path";
import { ts } from "ts-morph";
import { codebaseOf, fileOf } from "../source/codebase.js";
import { SOURCE } from "../source/files.js";
import { folderEndingIn, namesIn } from "../source/folders.js";
import { stemOf } from "../source/syntax.js";
import { argument, argumentsOf } from "./calls.js";
import { field } from "./members.js";
import { importValues } from "./modules.js";
import {
  certainTexts,
  HOLE,
  type Lazy,
  listOf,
  literal,
  type Opaque,
  ofKind,
  record,
  type Site,
  type Value,
} from "./value.js";

const FILE_SYSTEM = /^(fs|fs\/promises|fs-extra|graceful-fs)$/;
const LOADERS = /^(auto-load|require-(all|dir|directory))$/;
const MAX_NAMES = 200;

function lists({ module, name }: Opaque): boolean {
  return FILE_SYSTEM.test(module) && /^readdir(Sync)?$/.test(name);
}

/** The folder of source files that a call lists or loads, as `/a/b`. */
export function folderOf(callee: Opaque, site: Site): string | undefined {
  const loads = LOADERS.test(callee.module) && callee.path === "";
  if (!loads && !lists(callee)) return undefined;
  const [codebase, from] = [codebaseOf(site.node), fileOf(site.node)];
  const given = argumentsOf(site)
    .slice(0, loads ? 2 : 1)
    .flatMap((item) => item());
  return ofKind("text", [...given, ...field(given, "dirname")])
    .flatMap(({ text }) => {
      const end = text.split(HOLE).at(-1) ?? "";
      // The loader packages resolve paths from the calling file, and `fs` from the working directory.
      const path =
        end !== text ? `.${end}` : loads && text.startsWith(".") ? posix.join("/", from, "..", text) : text;
      return folderEndingIn(codebase, path, from) ?? [];
    })
    .find((folder) => {
      const names = namesIn(codebase, folder);
      return (
        names.length <= MAX_NAMES &&
        names.some((name) => SOURCE.test(name) || codebase.resolve(`.${folder}/${name}`, ""))
      );
    });
}

function modulesIn(folder: string, site: Site): Value {
  const codebase = codebaseOf(site.node);
  const modules = namesIn(codebase, folder).flatMap((name): [string, Lazy][] => {
    const path = posix.join(folder, name);
    if (namesIn(codebase, path).length > 0) return [[name, () => [modulesIn(path, site)]]];
    return SOURCE.test(name)
      ? [[stemOf(name), () => importValues({ specifier: path, name: "*" }, site.node)]]
      : [];
  });
  return record(Object.fromEntries(modules));
}

/** What `readdirSync(folder)` or `requireAll(folder)` gives. */
export function folderResult(callee: Opaque, site: Site): Value[] | undefined {
  const folder = folderOf(callee, site);
  if (!folder) return undefined;
  if (!lists(callee)) return [modulesIn(folder, site)];
  const hasTypes = field(argument(site, 1), "withFileTypes").length > 0;
  const entry = (name: string): Value => (hasTypes ? record({ name: () => [literal(name)] }) : literal(name));
  return [listOf(namesIn(codebaseOf(site.node), folder).map((name) => () => [entry(name)]))];
}

/**
 * A short pattern without repetition, such as `/\.(js|ts)$/`. The app's other patterns aren't run: they might never
 * finish.
 */
const ENDING = /^\/([^*+{]{1,24})\/[gi]*$/;

function patternOf(site: Site): RegExp | string | undefined {
  const node = site.node.arguments?.[0];
  if (!node || !ts.isRegularExpressionLiteral(node)) return certainTexts(argument(site, 0))?.[0];
  const source = ENDING.exec(node.text)?.[1];
  try {
    return source === undefined ? undefined : new RegExp(source);
  } catch {
    return undefined;
  }
}

function edited(file: string, method: string, site: Site): Value | undefined {
  if (method === "slice") {
    const bounds = (site.node.arguments ?? []).map((node) => Number(node.getText()));
    return bounds.some(Number.isNaN) ? undefined : literal(file.slice(...bounds));
  }
  const pattern = method === "split" || method === "replace" ? patternOf(site) : undefined;
  if (pattern === undefined) return undefined;
  if (method === "split") return listOf(file.split(pattern).map((part) => () => [literal(part ?? "")]));
  const [replacement] = certainTexts(argument(site, 1)) ?? [];
  return replacement === undefined ? undefined : literal(file.replace(pattern, replacement));
}

/** Evaluates the string and path operations that turn a file's name into a route's, such as `users.js` into `users`. */
export function nameResult({ module, name, from }: Opaque, site: Site): Value[] | undefined {
  if (from?.kind === "text") {
    const value = SOURCE.test(from.text) ? edited(from.text, name, site) : undefined;
    return value && [value];
  }
  if (module !== "path" || !/^(basename|extname|parse)$/.test(name)) return undefined;
  const [file = "", ...others] = certainTexts(argument(site, 0)) ?? [];
  if (!SOURCE.test(file) || others.length > 0) return undefined;
  if (name === "parse") return [record({ name: () => [literal(posix.parse(file).name)] })];
  return [
    literal(
      name === "extname" ? posix.extname(file) : posix.basename(file, certainTexts(argument(site, 1))?.[0]),
    ),
  ];
}
