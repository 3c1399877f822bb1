import { type Editor, Extension } from "@tiptap/core";
import type { ResolvedPos } from "@tiptap/pm/model";
import { NodeSelection, Selection } from "@tiptap/pm/state";

const BLOCK_CONTAINERS = ["doc", "columnsColumn", "showIf", "repeat"];

/** The start of the block around a position. A list or quote is one block; in a column, each line is one. */
export function blockAround($pos: ResolvedPos): number {
  let { depth } = $pos;
  while (!BLOCK_CONTAINERS.includes($pos.node(depth).type.name)) depth--;
  return depth === $pos.depth ? $pos.pos : $pos.before(depth + 1);
}

/** Swaps the block that starts at `at` with its neighbour. */
export function moveBlock({ state: { doc, selection, tr }, view }: Editor, at: number, by: -1 | 1): boolean {
  const $pos = doc.resolve(at);
  const [block, other] = [$pos.nodeAfter, $pos.parent.maybeChild($pos.index() + by)];
  if (!block || !other?.type.isInGroup("block")) return true;
  const to = at + by * other.nodeSize;
  const offset = selection.from > at && selection.from < at + block.nodeSize ? selection.from - at : 0;
  tr.delete(at, at + block.nodeSize).insert(to, block);
  tr.setSelection(
    block.isAtom ? NodeSelection.create(tr.doc, to) : Selection.near(tr.doc.resolve(to + offset)),
  );
  view.dispatch(tr.scrollIntoView());
  return true;
}

export const BlockKeys = Extension.create({
  name: "blockKeys",
  addKeyboardShortcuts() {
    const { editor } = this;
    const move = (by: -1 | 1) => (): boolean =>
      moveBlock(editor, blockAround(editor.state.selection.$from), by);
    return { "Alt-Shift-ArrowUp": move(-1), "Alt-Shift-ArrowDown": move(1) };
  },
});
