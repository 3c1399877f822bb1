// The `{{` menu.
import type { Editor, Range } from "@tiptap/core";
import { Braces, Plus } from "lucide-react";
import { isPath } from "../../../compose/markup.js";
import type { Command } from "./commands.js";
import { knownPaths } from "./known-paths.js";

/** What has been typed after the braces: a name, and perhaps `|` and a fallback. */
export function readQuery(query: string): { path: string; fallback: string } | undefined {
  const [, path, fallback = ""] = /^ *([^\s{}|]*) *(?:\|([^{}]*))?\}?$/.exec(query) ?? [];
  return path === undefined ? undefined : { path, fallback: fallback.trim() };
}

export function insertVariable({ state, view }: Editor, { from, to }: Range, attrs: object): void {
  const marks = state.doc.nodeAt(from)?.marks;
  view.dispatch(state.tr.replaceWith(from, to, state.schema.node("variable", attrs, undefined, marks)));
}

export function variablesFor(query: string, editor: Editor): Command[] {
  const typed = readQuery(query);
  if (!typed) return [];
  const wanted = typed.path.toLowerCase();
  const known = knownPaths(editor.state.selection.$from);
  const found = known.filter((path) => path.toLowerCase().includes(wanted));
  const own = isPath(typed.path) ? [typed.path] : [];
  const starting = found.filter((path) => path.toLowerCase().startsWith(wanted));
  const exact = own.filter((path) => known.includes(path) || query.includes("|"));
  return [...new Set([...exact, ...starting, ...own, ...found])].map((path) => ({
    title: path,
    description: known.includes(path) ? "" : "A new variable",
    icon: known.includes(path) ? <Braces /> : <Plus />,
    command: ({ range }) => insertVariable(editor, range, { path, fallback: typed.fallback }),
  }));
}
