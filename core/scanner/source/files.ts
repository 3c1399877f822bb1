import { closeSync, constants, type Dirent, openSync, readdirSync, readSync } from "node:fs";
import { join, posix } from "node:path";
import glob from "fast-glob";
import ignore, { type Ignore } from "ignore";
import { type Data, isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { isEmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { parseJson } from "../../host/json.js";
import { decodeText, errorCode } from "../../host/text-file.js";
import type { Place, Skipped } from "../result.js";

const MAX_SOURCE_BYTES = 1024 * 1024;
export const SOURCE = /\.[cm]?[jt]sx?$/;

const BUILT = /^(dist|build|out|coverage|storybook-static)$/;
const TEST_FOLDER = /^(__\w+__|tests?|specs?|e2e|cypress|playwright|mocks?|fixtures)$/;
const NOT_THE_APP = /[.-](test|spec|e2e|cy|stories|mock)\.[cm]?[jt]sx?$|\.d\.[cm]?ts$/;
const NO_FILE = /^E(NOENT|NOTDIR|ISDIR)$/;
const ROUTE_FOLDER = /(^|\/)(api|routes|pages|app)\//;

export interface Listing {
  /** From the root, with forward slashes, sorted. */
  files: Set<string>;
  /** The files that `--include` matches. */
  included: Set<string>;
  skipped: Skipped[];
  /** Undefined when the file is missing or unusable. `skipped` gives the reason for an unusable one. */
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

function isSkippedFolder(name: string, dir: string, besidePackage: boolean): boolean {
  if (name === "node_modules" || (name.startsWith(".") && name !== ".server")) return true;
  if (BUILT.test(name)) return besidePackage;
  // `app/api/test/route.ts` is a route, not a test.
  return TEST_FOLDER.test(name) && !(name === "test" && !besidePackage && ROUTE_FOLDER.test(dir));
}

/** Thousands of files are read, so they share one buffer and skip `stat`. O_NONBLOCK stops a pipe from hanging it. */
function readInto(buffer: Buffer, path: string): number {
  const handle = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    for (let size = 0; ; ) {
      const count = readSync(handle, buffer, size, buffer.length - size, null);
      if (count === 0) return size;
      size += count;
    }
  } finally {
    closeSync(handle);
  }
}

export function listFiles(root: string, include: string[]): Listing {
  const skipped: Skipped[] = [];
  const found: string[] = [];
  const texts = new Map<string, string | undefined>();

  const buffer = Buffer.allocUnsafe(MAX_SOURCE_BYTES + 1);
  const load = (file: string): string | undefined => {
    let bytes = buffer.subarray(0, 0);
    try {
      bytes = buffer.subarray(0, readInto(buffer, `${root}/${file}`));
      if (bytes.length <= MAX_SOURCE_BYTES) return decodeText(bytes, file).text;
      skipped.push({ file, reason: "larger than 1 MB" });
    } catch (error) {
      const code = errorCode(error);
      if (!code) throw error;
      // In a legacy encoding the code itself is still ASCII.
      if (code === "bad_encoding") return bytes.toString("latin1");
      if (!NO_FILE.test(code)) skipped.push({ file, reason: "can't be read" });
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
      } else if (!isSkippedFolder(entry.name, dir, besidePackage) && !isIgnored(`${path}/`, ignores)) {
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

export function recordOf(value: unknown): Data {
  return isRecord(value) ? value : {};
}

/** Reads a JSON settings file. A missing or invalid one gives `{}`. */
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

/** The first line of a JSON file that holds this value, or else its first line. */
export function placeInSettings(listing: Listing, file: string, value: unknown): Place {
  const index = (listing.read(file) ?? "")
    .split("\n")
    .findIndex((line) => line.includes(JSON.stringify(value)));
  return { file, line: Math.max(index, 0) + 1 };
}
