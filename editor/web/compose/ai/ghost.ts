// Ghost text: after a pause at the end of a line, the model suggests how to continue.
import { Extension } from "@tiptap/core";
import type { Node } from "@tiptap/pm/model";
import { type EditorState, Plugin, PluginKey, type PluginView } from "@tiptap/pm/state";
import { Decoration, DecorationSet, type EditorView } from "@tiptap/pm/view";
import { splitText } from "../../../compose/markup.js";
import { createStore } from "../../state/store.js";
import { knownPaths } from "../menus/known-paths.js";
import { notify, notifyFailure } from "../notices.js";
import { aiStatus, ask } from "./ask.js";
import { draftText } from "./passage.js";

const PAUSE_MS = 700;
const CONTEXT_CHARACTERS = 4000;
const STORAGE_KEY = "email-automater.v1.ghost-text";

export const ghostIsOn = createStore(localStorage.getItem(STORAGE_KEY) !== "off");
ghostIsOn.subscribe(() => localStorage.setItem(STORAGE_KEY, ghostIsOn.get() ? "on" : "off"));

const key = new PluginKey<string>("ghost");

function isAtLineEnd({ selection: { empty, $from } }: EditorState): boolean {
  const { parent, parentOffset } = $from;
  const inMenu = /(^|\s)\/|\{\{/.test(parent.lastChild?.text?.slice(-30) ?? "");
  const isProse = parent.type.name === "paragraph" || parent.type.name === "heading";
  return empty && isProse && !inMenu && parentOffset > 2 && parentOffset === parent.content.size;
}

/** The answer's first line, cut before the first unknown variable. */
function usable(answer: string, draft: string, known: string[]): string {
  const [line = ""] = (/\s$/.test(draft) ? answer.trimStart() : answer.replace(/^\n+/, " ")).split("\n");
  const unknownVariable = [...line.matchAll(/\{\{(?:([^{}]*)\}\})?/g)].find(
    ([, path = ""]) => !known.includes(path),
  );
  return line.slice(0, unknownVariable?.index).trimEnd();
}

function accept({ state, dispatch }: EditorView, text: string): void {
  const { schema, selection, tr } = state;
  const marks = selection.$from.marks();
  const nodes = splitText(text).map(
    (part): Node =>
      typeof part === "string"
        ? schema.text(part, marks)
        : schema.node("variable", { path: part.path }, undefined, marks),
  );
  dispatch(tr.insert(selection.from, nodes).scrollIntoView());
}

function widget(text: string): HTMLElement {
  const span = Object.assign(document.createElement("span"), { className: "ghost", textContent: text });
  span.append(Object.assign(document.createElement("kbd"), { textContent: "Tab" }));
  return span;
}

function ghostPlugin(): Plugin<string> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let request: AbortController | undefined;
  const show = (view: EditorView, text: string): void => view.dispatch(view.state.tr.setMeta(key, text));

  function cancel(): void {
    clearTimeout(timer);
    request?.abort();
  }
  function dismiss(view: EditorView): void {
    cancel();
    if (key.getState(view.state)) show(view, "");
  }
  async function complete(view: EditorView): Promise<void> {
    const { doc, selection } = view.state;
    if (!view.hasFocus() || view.composing || !isAtLineEnd(view.state)) return;
    request = new AbortController();
    const { signal } = request;
    const text = draftText(doc, 0, selection.from).slice(-CONTEXT_CHARACTERS);
    const known = knownPaths(selection.$from);
    try {
      await ask({ task: "complete", text }, signal, (answer) => show(view, usable(answer, text, known)));
      notify("ai", undefined);
    } catch (error) {
      if (signal.aborted) return;
      show(view, "");
      notifyFailure("ai", "No suggestion.", error);
    }
  }

  return new Plugin<string>({
    key,
    state: {
      init: () => "",
      apply: (tr, text, before) =>
        tr.getMeta(key) ?? (tr.docChanged || !tr.selection.eq(before.selection) ? "" : text),
    },
    view: (): PluginView => ({
      update(view, before) {
        const typed = view.state.doc !== before.doc;
        if (typed || !view.state.selection.eq(before.selection)) cancel();
        if (typed && aiStatus.get().label && ghostIsOn.get())
          timer = setTimeout(() => complete(view), PAUSE_MS);
      },
      destroy: cancel,
    }),
    props: {
      decorations(state) {
        const text = key.getState(state);
        if (!text) return null;
        const ghost = Decoration.widget(state.selection.from, () => widget(text), { side: 1, key: text });
        return DecorationSet.create(state.doc, [ghost]);
      },
      handleDOMEvents: { blur: dismiss },
      handleKeyDown(view, event) {
        const text = key.getState(view.state);
        if (event.key === "Escape") dismiss(view);
        if (event.key !== "Tab" || event.shiftKey || !text) return false;
        accept(view, text);
        return true;
      },
    },
  });
}

/** Its priority is above that of the list extension, which also handles Tab. */
export const Ghost = Extension.create({
  name: "ghost",
  priority: 1500,
  addProseMirrorPlugins: () => [ghostPlugin()],
});
