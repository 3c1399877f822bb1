import { posix } from "node:path";
import { type Data, isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { isEmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { parseJson } from "../../host/json.js";
import type { Listing } from "./files.js";

/** Import patterns, with at most one `*`, and the paths from the root that each stands for. */
export type PathMap = [pattern: string, targets: string[]][];

export function recordOf(value: unknown): Data {
  return isRecord(value) ? value : {};
}

/** A settings file. One that is absent or broken is empty. */
export function readSettings(listing: Listing, file: string): Data {
  const text = listing.files.has(file) ? listing.read(file) : undefined;
  try {
    return text === undefined ? {} : recordOf(parseJson(text, file, { comments: true }));
  } catch (error) {
    if (!isEmailError(error)) throw error;
    listing.skipped.push({ file, reason: "not valid JSON" });
    return {};
  }
}

export function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}

export function pathMap(entries: unknown, dir: string): PathMap {
  return Object.entries(recordOf(entries)).map(([pattern, targets]) => [
    pattern,
    stringsIn(targets).map((target) => posix.join(dir, target)),
  ]);
}

export function applyPathMap(map: PathMap, specifier: string): string[] {
  return map.flatMap(([pattern, targets]) => {
    const [start = "", end] = pattern.split("*");
    if (end === undefined) return pattern === specifier ? targets : [];
    if (!specifier.startsWith(start) || !specifier.endsWith(end)) return [];
    const middle = specifier.slice(start.length, specifier.length - end.length);
    return targets.map((target) => target.replace("*", () => middle));
  });
}

/** Read by hand: a library gives up on an `extends` that names a package, when nothing is installed. */
export function compilerPaths(listing: Listing, file: string, seen = new Set<string>()): PathMap {
  if (seen.has(file)) return [];
  seen.add(file);
  const config = readSettings(listing, file);
  const dir = posix.dirname(file);
  const { baseUrl, paths } = recordOf(config.compilerOptions);
  const base = posix.join(dir, typeof baseUrl === "string" ? baseUrl : ".");
  const others = stringsIn([config.extends, config.references])
    .map((other) => posix.join(dir, other))
    .flatMap((other) => [other, `${other}.json`, `${other}/tsconfig.json`])
    .flatMap((other) => compilerPaths(listing, other, seen));
  const own = pathMap(paths, base).sort(([a], [b]) => b.length - a.length);
  return [...own, ...others, ...(typeof baseUrl === "string" ? pathMap({ "*": "*" }, base) : [])];
}
