import { type Codebase, filesMatching } from "../source/codebase.js";
import { loadsUnnamed } from "../source/folders.js";
import { allCalls } from "../source/outline.js";
import type { Relevance } from "../source/relevance.js";
import { type CallNode, cached, calleeName, contains } from "../source/syntax.js";
import { evaluate } from "../values/evaluate.js";
import { folderOf } from "../values/folders.js";
import { only } from "../values/value.js";

const MAY_LOAD = /readdir|["'](auto-load|require-(all|dir|directory))["']/;

interface Loader {
  file: string;
  /** From the root, with a slash at the end. */
  folders: string[];
  calls: CallNode[];
}

const loadersOf = cached((codebase: Codebase): Loader[] =>
  filesMatching(codebase, MAY_LOAD).flatMap((file) => {
    const source = codebase.parse(file);
    const all = source ? allCalls(source) : [];
    const calls = all.filter(loadsUnnamed);
    if (calls.length === 0) return [];
    const folders = [...calls, ...all.filter((call) => calleeName(call).startsWith("readdir"))].flatMap(
      (node) =>
        only("opaque", evaluate(node.expression, undefined)).flatMap(
          (callee) => folderOf(callee, { node, env: undefined }) ?? [],
        ),
    );
    return [{ file, calls, folders: folders.map((folder) => `${folder}/`.replace(/^\/+/, "")) }];
  }),
);

/** Code that loads a whole folder imports each file in it, though it names none. True when any was new. */
export function linkLoaders(codebase: Codebase, relevance: Relevance): boolean {
  const relevant = [...relevance.files.keys()];
  return loadersOf(codebase)
    .filter(({ file, folders }) =>
      folders.some((folder) => relevant.some((other) => other !== file && other.startsWith(folder))),
    )
    .map(({ file, calls }) => relevance.add([file], ({ node }) => calls.some((call) => contains(node, call))))
    .includes(true);
}
