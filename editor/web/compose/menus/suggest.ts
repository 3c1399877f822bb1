// Opens a menu at `/` and at `{{`, and handles its keys.
import { type Editor, Extension, type Range } from "@tiptap/core";
import { Plugin, PluginKey } from "@tiptap/pm/state";
import { Suggestion } from "@tiptap/suggestion";
import { isPath } from "../../../compose/markup.js";
import { createStore } from "../../state/store.js";
import { type Command, commandsFor } from "./commands.js";
import { insertVariable, readQuery, variablesFor } from "./variables.js";

type Match = { active: boolean; range: Range; query: string };

const VARIABLES = new PluginKey<Match>("variables");
const MENUS = [
  { label: "Variables", pluginKey: VARIABLES, char: "{{", allowedPrefixes: null, find: variablesFor },
  { label: "Blocks", pluginKey: new PluginKey<Match>("commands"), char: "/", find: commandsFor },
];

export interface OpenMenu {
  label: string;
  range: Range;
  items: Command[];
  index: number;
}

/** The highlighted item's index, and the text range whose menu it belongs to. */
export const highlighted = createStore({ of: "", index: 0 });
const nameOf = ({ from, to }: Range): string => `${from} ${to}`;
export const highlight = ({ range }: OpenMenu, index: number): void =>
  highlighted.set({ of: nameOf(range), index });

/** Computed from the editor's state on each call, so that fast typing can't choose from a stale list. */
export function currentMenu(editor: Editor): OpenMenu | undefined {
  for (const { label, pluginKey, find } of MENUS) {
    const match = pluginKey.getState(editor.state);
    const items = match?.active ? find(match.query, editor) : [];
    if (!match || items.length === 0) continue;
    const { of, index } = highlighted.get();
    return { label, range: match.range, items, index: of === nameOf(match.range) ? index : 0 };
  }
  return undefined;
}

export function choose(editor: Editor, { items, range }: OpenMenu, index: number): void {
  highlighted.set({ of: "", index: 0 });
  items[index]?.command({ editor, range });
}

function onKey(editor: Editor, { key, isComposing }: KeyboardEvent): boolean {
  const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0, Tab: 0 }[key];
  const menu = step === undefined || isComposing ? undefined : currentMenu(editor);
  if (!menu) return false;
  if (step) highlight(menu, (menu.index + step + menu.items.length) % menu.items.length);
  else choose(editor, menu, menu.index);
  return true;
}

/** Typing `}}` inserts the variable, unless Esc has closed its menu. */
function onText(editor: Editor, text: string): boolean {
  const match = VARIABLES.getState(editor.state);
  const typed =
    text === "}" && match?.active && match.query.endsWith("}") ? readQuery(match.query) : undefined;
  if (!match || !typed || !isPath(typed.path)) return false;
  insertVariable(editor, match.range, typed);
  return true;
}

export const Suggest = Extension.create({
  name: "suggest",
  priority: 2000,
  addProseMirrorPlugins() {
    const { editor } = this;
    const keys = new Plugin({
      props: {
        handleKeyDown: (_view, event) => onKey(editor, event),
        handleTextInput: (_view, _from, _to, text) => onText(editor, text),
      },
    });
    const matchers = MENUS.map(({ pluginKey, char, allowedPrefixes }) =>
      Suggestion({
        editor,
        pluginKey,
        char,
        allowedPrefixes,
        allowSpaces: true,
        allow({ state, range, isActive }) {
          const { parent } = state.doc.resolve(range.from);
          const inCode =
            parent.type.spec.code || state.doc.nodeAt(range.from)?.marks.some(({ type }) => type.spec.code);
          // It opens only while typing, not when the cursor moves into text that contains a slash.
          const typed = isActive || range.to - range.from <= char.length + 1;
          return typed && !inCode && (char === "{{" || parent.type.name !== "button");
        },
      }),
    );
    return [keys, ...matchers];
  },
});
