import { posix } from "node:path";
import { ts } from "ts-morph";
import type { Place } from "../result.js";
import { type Listing, listFiles, SOURCE } from "./files.js";
import { findGeneratedHosts, GENERATED, type GeneratedHost, isVendored } from "./generated.js";
import { MAX_NESTING, outlineOf } from "./outline.js";
import { createResolver, type Resolve } from "./resolve.js";

export interface Codebase extends Listing {
  /** The text of each source file that is the app's own. */
  sources: Map<string, string>;
  /** The files that import each file or package. Found by a text search, so it may list too many. */
  importers: Map<string, Set<string>>;
  generated: GeneratedHost[];
  resolve: Resolve;
  /** The package name for an import that isn't followed. The generated runtime counts as a package. */
  packageOf(specifier: string, importer: string): string;
  parse(file: string): ts.SourceFile | undefined;
}

const IMPORT = /\b(?:from|import|require)\s*\(?\s*["'`]([^"'`\s]{1,300})["'`]/g;
const MINIFIED_LINE = 500;

const owners = new WeakMap<ts.SourceFile, Codebase>();

export function codebaseOf(node: ts.Node): Codebase {
  const codebase = owners.get(node.getSourceFile());
  if (!codebase) throw new Error("This node was not parsed by a codebase.");
  return codebase;
}

export function fileOf(node: ts.Node): string {
  return node.getSourceFile().fileName;
}

/** For a method, the line of its name and not of its decorators. */
export function placeOf(node: ts.Node): Place {
  const source = node.getSourceFile();
  const start = (ts.isMethodDeclaration(node) ? node.name : node).getStart(source);
  return { file: source.fileName, line: source.getLineAndCharacterOfPosition(start).line + 1 };
}

function isMinified(file: string, text: string): boolean {
  if (file.endsWith(".min.js")) return true;
  if (text.length < 20 * MINIFIED_LINE || text.length / text.split("\n").length < MINIFIED_LINE) return false;
  // A long line may be just a mail in a string, so count the functions too.
  return (text.match(/\bfunction\b|=>/g)?.length ?? 0) > 20;
}

function parseSource(file: string, text: string, { skipped }: Listing): ts.SourceFile | undefined {
  try {
    const options = {
      languageVersion: ts.ScriptTarget.Latest,
      jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    };
    const source = ts.createSourceFile(file, text, options);
    outlineOf(source);
    // The public API gives syntax errors only through a Program, which takes seconds to create.
    const [fault] = (source as { parseDiagnostics?: ts.DiagnosticWithLocation[] }).parseDiagnostics ?? [];
    if (fault) {
      const line = source.getLineAndCharacterOfPosition(fault.start).line + 1;
      skipped.push({ file, reason: `a syntax error at line ${line}, so only partly read` });
    }
    return source;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    skipped.push({ file, reason: `nested more than ${MAX_NESTING} deep` });
    return undefined;
  }
}

export function openCodebase(root: string, include: string[]): Codebase {
  const listing = listFiles(root, include);
  const generated = findGeneratedHosts(listing);
  const ours = new Set([
    ...generated.flatMap(({ runtime }) => runtime),
    ...[...listing.files].filter((file) => isVendored(listing, file)),
  ]);
  const resolveAny = createResolver(listing);
  const trees = new Map<string, ts.SourceFile | undefined>();
  const codebase: Codebase = {
    ...listing,
    generated,
    sources: new Map(),
    importers: new Map(),
    resolve(specifier, importer) {
      const file = resolveAny(specifier, importer);
      return file && ours.has(file) ? undefined : file;
    },
    packageOf(specifier, importer) {
      if (ours.size > 0 && ours.has(resolveAny(specifier, importer) ?? "")) return GENERATED;
      return specifier.replace(/^node:/, "").replace(/^npm:(@?[^@]+)(@[^/]*)?/, "$1");
    },
    parse(file) {
      if (trees.has(file)) return trees.get(file);
      const text = file.endsWith(".json") ? listing.read(file) : codebase.sources.get(file);
      const source = text === undefined ? undefined : parseSource(file, text, listing);
      if (source) owners.set(source, codebase);
      trees.set(file, source);
      return source;
    },
  };
  for (const file of listing.files) {
    const text = SOURCE.test(file) && !ours.has(file) ? listing.read(file) : undefined;
    if (text === undefined) continue;
    if (isMinified(file, text)) {
      listing.skipped.push({ file, reason: "minified" });
      continue;
    }
    codebase.sources.set(file, text);
    for (const [, specifier = ""] of text.matchAll(IMPORT)) {
      const target = codebase.resolve(specifier, file) ?? codebase.packageOf(specifier, file);
      if (!codebase.importers.get(target)?.add(file)) codebase.importers.set(target, new Set([file]));
    }
  }
  return codebase;
}

export function importersOfPackages({ importers, files }: Codebase, packages: RegExp): string[] {
  return [...importers].flatMap(([name, users]) =>
    !files.has(name) && packages.test(name) ? [...users] : [],
  );
}

export function filesMatching({ sources }: Codebase, pattern: RegExp): string[] {
  return [...sources].filter(([, text]) => pattern.test(text)).map(([file]) => file);
}

export function parseAll(codebase: Codebase, files: Iterable<string>): ts.SourceFile[] {
  return [...files].flatMap((file) => codebase.parse(file) ?? []);
}

/** The folder of the package that holds a file. */
export function packageDirOf({ files }: Codebase, file: string): string {
  let dir = posix.dirname(file);
  while (dir !== "." && !dir.startsWith("..") && !files.has(`${dir}/package.json`)) dir = posix.dirname(dir);
  return dir;
}
