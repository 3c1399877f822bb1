import { type Dirent, existsSync, readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { Project, type SourceFile } from "ts-morph";
import { isEmailError } from "../../../../scaffolds/runtime/mail/errors.js";
import type { Host } from "../../host.js";
import { readTextFile } from "../../text-file.js";

/** One of the app's own files. */
export interface Source {
  /** From the host's root. */
  path: string;
  text: string;
}

const MAX_SOURCE_DEPTH = 6;
const MAX_SOURCES = 5000;
const MAX_SOURCE_LENGTH = 300_000;

const OTHER_FOLDER =
  /^(\..*|node_modules|dist|build|out|coverage|public|static|vendor|scripts|docs|examples?|e2e|tests?|spec|__\w+__)$/;
const CODE = /(?<!\.(d|test|spec|e2e-spec|min))\.[cm]?[jt]sx?$/;

/** Undefined too for a file that isn't text or is too long to be hand-written: nothing is added to those. */
export function readSource({ root }: Host, path: string): Source | undefined {
  try {
    const text = readTextFile(join(root, path))?.text;
    return text === undefined || text.length > MAX_SOURCE_LENGTH ? undefined : { path, text };
  } catch (error) {
    if (isEmailError(error)) return undefined;
    throw error;
  }
}

/** The path of the file with this name and any of the usual extensions. */
export function findFile({ root }: Host, stem: string): string | undefined {
  return [".ts", ".js", ".mts", ".mjs", ".tsx", ".jsx"]
    .map((end) => stem + end)
    .find((path) => existsSync(join(root, path)));
}

function entriesOf(dir: string): Dirent[] {
  try {
    return readdirSync(dir, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** The app's code, without its tests, its build, nested packages and our own files. Undefined past `MAX_SOURCES`. */
export function appSources(host: Host): Source[] | undefined {
  const { root, compiler, layout, manifest } = host;
  const output = compiler.options.outDir && posix.join(compiler.options.outDir, ".");
  const folders = [""];
  const paths: string[] = [];
  for (const folder of folders) {
    const entries = entriesOf(join(root, folder));
    if (folder !== "" && entries.some(({ name }) => name === "package.json")) continue;
    for (const entry of entries) {
      const path = posix.join(folder, entry.name);
      const skipped = OTHER_FOLDER.test(entry.name) || path === layout.runtime || path === output;
      if (entry.isDirectory() && !skipped && path.split("/").length <= MAX_SOURCE_DEPTH) folders.push(path);
      if (entry.isFile() && CODE.test(path) && !manifest?.files[path]) paths.push(path);
    }
    if (paths.length > MAX_SOURCES) return undefined;
  }
  return paths.flatMap((path) => readSource(host, path) ?? []);
}

/** Undefined where it has a syntax error, which leaves no place certain. */
export function parse({ path, text }: Source): SourceFile | undefined {
  const compilerOptions = { allowJs: true, noLib: true, noResolve: true };
  const project = new Project({ useInMemoryFileSystem: true, skipLoadingLibFiles: true, compilerOptions });
  try {
    const file = project.createSourceFile(`/${path}`, text);
    return project.getProgram().getSyntacticDiagnostics(file).length === 0 ? file : undefined;
  } catch (error) {
    // The parser recurses, and code can be nested deeper than the stack.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
