import { posix } from "node:path";
import type { Data } from "../../../scaffolds/runtime/mail/data.js";
import { type Listing, readSettings, recordOf, stringsIn } from "./files.js";

/** The file that an import names. Undefined for a package from outside the app. */
export type Resolve = (specifier: string, importer: string) => string | undefined;

const EXTENSIONS = [".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs", ".json"];
const SUFFIXES = [...EXTENSIONS, ...EXTENSIONS.map((extension) => `/index${extension}`)];
const MARKERS = ["tsconfig.json", "jsconfig.json", "package.json"];

/** Aliases that bundlers and frameworks define in config code, which the scanner never runs. */
const COMMON_ALIASES = {
  "@/*": ["src/*", "*", "app/*"],
  "~/*": ["app/*", "src/*", "*"],
  "~~/*": "*",
  "$lib/*": "src/lib/*",
  $lib: "src/lib",
  "src/*": "src/*",
};

/** Import patterns, each with at most one `*`, and the paths from the root that they map to. */
type PathMap = [pattern: string, targets: string[]][];

function pathMap(entries: unknown, dir: string): PathMap {
  return Object.entries(recordOf(entries)).map(([pattern, targets]) => [
    pattern,
    stringsIn(targets).map((target) => posix.join(dir, target)),
  ]);
}

function applyPathMap(map: PathMap, specifier: string): string[] {
  return map.flatMap(([pattern, targets]) => {
    const [start = "", end] = pattern.split("*");
    if (end === undefined) return pattern === specifier ? targets : [];
    if (!specifier.startsWith(start) || !specifier.endsWith(end)) return [];
    const middle = specifier.slice(start.length, specifier.length - end.length);
    return targets.map((target) => target.replace("*", () => middle));
  });
}

/** Not get-tsconfig: it fails when `extends` names a package that isn't installed. */
function compilerPaths(listing: Listing, file: string, seen = new Set<string>()): PathMap {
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

interface Scope {
  paths: PathMap;
  known: Map<string, string | undefined>;
}

function packageTargets(dir: string, manifest: Data, subpath: string): string[] {
  const declared = applyPathMap(pathMap(manifest.exports, dir), `.${subpath}`);
  const main = subpath === "" ? stringsIn([manifest.source, manifest.module, manifest.main]) : [];
  const sole = subpath === "" && declared.length === 0 ? stringsIn(manifest.exports) : [];
  const targets = [...declared, ...[...main, ...sole].map((target) => posix.join(dir, target))];
  const unbuilt = targets.map((target) =>
    target.replace(/(^|\/)(dist|build|lib)(\/(esm|cjs|src))?\//, "$1src/"),
  );
  const plain = subpath.replace(/^\/dist\b/, "");
  return [...targets, ...unbuilt, posix.join(dir, plain), posix.join(dir, "src", plain)];
}

/** Maps each path without its extension or `/index` to the file. On a clash, the earlier entry in SUFFIXES wins. */
function byStem(files: Set<string>): Map<string, string> {
  const stems = new Map<string, string>();
  for (const suffix of SUFFIXES.toReversed()) {
    for (const file of files) {
      if (file.endsWith(suffix)) stems.set(file.slice(0, -suffix.length), file);
    }
    if (suffix.startsWith("/") && files.has(suffix.slice(1))) stems.set(".", suffix.slice(1));
  }
  return stems;
}

export function createResolver(listing: Listing): Resolve {
  const { files } = listing;
  const manifests = new Map<string, Data>();
  const workspaces = new Map<unknown, string>();
  for (const file of files) {
    if (posix.basename(file) !== "package.json") continue;
    const manifest = readSettings(listing, file);
    manifests.set(posix.dirname(file), manifest);
    workspaces.set(manifest.name, posix.dirname(file));
  }

  const stems = byStem(files);
  const probe = (path: string): string | undefined =>
    files.has(path) ? path : stems.get(path.replace(/\.[cm]?jsx?$|\/$/, ""));

  const scopes = new Map<string, Scope>();
  const createScope = (dir: string): Scope => {
    const outer = dir === "." || dir.startsWith("..") ? undefined : scopeOf(posix.dirname(dir));
    if (outer && !MARKERS.some((name) => files.has(`${dir}/${name}`))) return outer;
    const { imports, _moduleAliases } = manifests.get(dir) ?? {};
    const aliases = pathMap(_moduleAliases, dir).flatMap(
      ([name, targets]): PathMap => [
        [name, targets],
        [`${name}/*`, targets.map((target) => `${target}/*`)],
      ],
    );
    const paths = [
      ...compilerPaths(listing, posix.join(dir, "tsconfig.json")),
      ...compilerPaths(listing, posix.join(dir, "jsconfig.json")),
      ...pathMap(imports, dir),
      ...aliases,
      ...pathMap(COMMON_ALIASES, dir),
    ];
    return { paths: [...paths, ...(outer?.paths ?? [])], known: new Map() };
  };
  const scopeOf = (dir: string): Scope => {
    const scope = scopes.get(dir) ?? createScope(dir);
    scopes.set(dir, scope);
    return scope;
  };

  const resolveBare = (specifier: string, scope: Scope): string | undefined => {
    const [, name, subpath = ""] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
    const dir = name === undefined ? undefined : workspaces.get(name);
    const inPackage = dir === undefined ? [] : packageTargets(dir, manifests.get(dir) ?? {}, subpath);
    for (const path of [...applyPathMap(scope.paths, specifier), ...inPackage]) {
      const file = probe(path);
      if (file) return file;
    }
    return undefined;
  };

  // A file's imports are resolved one after another, so remember its folder.
  let last = { importer: "", dir: "." };
  return (written, importer) => {
    const specifier = written.includes("?") ? written.replace(/\?\w+$/, "") : written;
    if (importer !== last.importer) last = { importer, dir: posix.dirname(importer) };
    const { dir } = last;
    if (/^\.\.?(\/|$)/.test(specifier)) return probe(posix.join(dir, specifier));
    const scope = scopeOf(dir);
    if (!scope.known.has(specifier)) scope.known.set(specifier, resolveBare(specifier, scope));
    const file = scope.known.get(specifier);
    // With `baseUrl`, an import of "resend" inside resend.ts means the package.
    return file === importer ? undefined : file;
  };
}
