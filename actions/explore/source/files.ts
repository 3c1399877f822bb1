import { type Dirent, readdirSync, readFileSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import glob from "fast-glob";
import ignore, { type Ignore } from "ignore";
import { errorCode, readTextFile } from "../../../host/text-file.js";
import { isEmailError } from "../../../scaffolds/runtime/errors.js";
import type { Skipped } from "../result.js";

const MAX_SOURCE_BYTES = 1024 * 1024;
export const SOURCE = /\.[cm]?[jt]sx?$/;

const BUILT = /^(dist|build|out|coverage|storybook-static)$/;
const TEST_FOLDER = /^(__\w+__|tests?|specs?|e2e|cypress|playwright|mocks?|fixtures)$/;
const NOT_THE_APP = /[.-](test|spec|e2e|cy|stories|mock)\.[cm]?[jt]sx?$|\.d\.[cm]?ts$/;
const ROUTE_FOLDER = /(^|\/)(api|routes|pages|app)\//;

export interface Listing {
  /** From the root, with forward slashes, sorted. */
  files: Set<string>;
  /** Those that `--include` names. */
  included: Set<string>;
  skipped: Skipped[];
  /** Undefined when the file is absent, or can't be used, which `skipped` then says. */
  read(file: string): string | undefined;
}

interface IgnoreFile {
  dir: string;
  rules: Ignore;
}

function isIgnored(path: string, ignores: IgnoreFile[]): boolean {
  for (const { dir, rules } of ignores) {
    const { ignored, unignored } = rules.test(path.slice(dir.length));
    if (ignored || unignored) return ignored;
  }
  return false;
}

function isPassedOver(name: string, dir: string, besidePackage: boolean): boolean {
  if (name === "node_modules" || (name.startsWith(".") && name !== ".server")) return true;
  if (BUILT.test(name)) return besidePackage;
  // `app/api/test/route.ts` is a route, and no test.
  return TEST_FOLDER.test(name) && !(name === "test" && !besidePackage && ROUTE_FOLDER.test(dir));
}

export function listFiles(root: string, include: string[]): Listing {
  const skipped: Skipped[] = [];
  const found: string[] = [];
  const texts = new Map<string, string | undefined>();

  const load = (file: string): string | undefined => {
    try {
      const stats = statSync(join(root, file), { throwIfNoEntry: false });
      if (!stats?.isFile()) return undefined;
      if (stats.size <= MAX_SOURCE_BYTES) return readTextFile(join(root, file))?.text;
      skipped.push({ file, reason: "larger than 1 MB" });
    } catch (error) {
      if (!errorCode(error)) throw error;
      // In an older encoding, the code is still ASCII.
      if (isEmailError(error) && error.code === "bad_encoding")
        return readFileSync(join(root, file), "latin1");
      skipped.push({ file, reason: "can't be read" });
    }
    return undefined;
  };
  const read = (file: string): string | undefined => {
    if (!texts.has(file)) texts.set(file, load(file));
    return texts.get(file);
  };
  const entriesOf = (dir: string): Dirent[] => {
    try {
      return readdirSync(join(root, dir), { withFileTypes: true });
    } catch {
      skipped.push({ file: dir, reason: "can't be read" });
      return [];
    }
  };
  const visit = (dir: string, outer: IgnoreFile[]): void => {
    const entries = entriesOf(dir);
    const has = (name: string): boolean => entries.some((entry) => entry.name === name);
    const own = has(".gitignore") ? read(`${dir}.gitignore`) : undefined;
    const ignores = own ? [{ dir, rules: ignore({ allowRelativePaths: true }).add(own) }, ...outer] : outer;
    const besidePackage = dir === "" || has("package.json");
    for (const entry of entries) {
      const path = dir + entry.name;
      if (entry.isFile()) {
        if (!NOT_THE_APP.test(entry.name) && !isIgnored(path, ignores)) found.push(path);
      } else if (!isPassedOver(entry.name, dir, besidePackage) && !isIgnored(`${path}/`, ignores)) {
        if (entry.isDirectory()) visit(`${path}/`, ignores);
        else if (entry.isSymbolicLink() && !/\.(md|txt|png|jpe?g|svg|ya?ml)$/.test(path))
          skipped.push({ file: path, reason: "a link, which isn't followed" });
      }
    }
  };
  visit("", []);

  const options = { cwd: root, dot: true, followSymbolicLinks: false, suppressErrors: true };
  const matches = glob.sync(include, { ...options, ignore: ["**/node_modules/**"] });
  const included = new Set(matches.map((file) => posix.relative(root, posix.resolve(root, file))));
  return { files: new Set([...found, ...included].sort()), included, skipped, read };
}
