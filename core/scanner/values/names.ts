import { posix } from "node:path";
import { ts } from "ts-morph";
import { SOURCE } from "../source/files.js";
import { argument } from "./calls.js";
import { certainTexts, listOf, literal, type Opaque, record, type Site, type Value } from "./value.js";

/** A short pattern with no repeats, such as `/\.(js|ts)$/`. No other of the app's is run, since it might never end. */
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

/** How code gets from a source file's name to a route's: `users.js` to `users`. */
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
