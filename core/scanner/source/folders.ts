import { posix } from "node:path";
import { ts } from "ts-morph";
import type { Codebase } from "./codebase.js";
import { append, type CallNode, cached, calleeName, keyOf } from "./syntax.js";

function sharedFolders(a: string, b: string): number {
  const [ours, theirs] = [a.split("/").slice(0, -1), b.split("/").slice(0, -1)];
  const parting = ours.findIndex((folder, index) => folder !== theirs[index]);
  return parting < 0 ? ours.length : parting;
}

/** The items whose files share the most folders with `from`. */
export function nearest<Item>(items: Item[], from: string, fileOf: (item: Item) => string): Item[] {
  const most = items.reduce((best, item) => Math.max(best, sharedFolders(fileOf(item), from)), 0);
  return items.filter((item) => sharedFolders(fileOf(item), from) === most);
}

/** The usual names of functions that load every module in a folder. */
const LOADER = /^(auto_?load|require_?(all|dir|directory))$/i;

/** Each folder, as `/a/b`, with the names in it. */
const foldersOf = cached(({ files }: Codebase): Map<string, string[]> => {
  const folders = new Map<string, string[]>();
  for (const file of files) {
    for (let path = `/${file}`, isNew = true; isNew && path !== "/"; path = posix.dirname(path)) {
      isNew = !folders.has(posix.dirname(path));
      append(folders, posix.dirname(path), posix.basename(path));
    }
  }
  return folders;
});

export function namesIn(codebase: Codebase, folder: string): string[] {
  return foldersOf(codebase).get(folder) ?? [];
}

/**
 * The folder nearest to `from` whose path ends in `path`. The app's working directory is unknown, so this is a guess.
 */
export function folderEndingIn(codebase: Codebase, path: string, from: string): string | undefined {
  const folders = foldersOf(codebase);
  const end = posix.join("/", path).replace(/(.)\/$/, "$1");
  if (path.startsWith("/") && folders.has(end)) return end;
  const fitting = end === "/" ? [] : [...folders.keys()].filter((folder) => folder.endsWith(end));
  return nearest(fitting, `/${from}`, (folder) => `${folder}/`).sort((a, b) => a.length - b.length)[0];
}

/** Whether a call loads modules that it doesn't name with a string literal. */
export function loadsDynamically(call: CallNode): boolean {
  const { expression } = call;
  const [first] = call.arguments ?? [];
  if (!first) return false;
  if (expression.kind === ts.SyntaxKind.ImportKeyword || keyOf(expression) === "require")
    return !ts.isStringLiteralLike(first);
  return (
    LOADER.test(calleeName(call)) ||
    (ts.isCallExpression(expression) && /^require\(.require-/.test(expression.getText()))
  );
}
