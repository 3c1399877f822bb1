import { type Editor, Extension } from "@tiptap/core";
import type { ResolvedPos } from "@tiptap/pm/model";
import { NodeSelection, Selection } from "@tiptap/pm/state";

const HOLDS_BLOCKS = ["doc", "columnsColumn", "showIf", "repeat"];

/** The start of the block that a place is in: a whole list or quote, but only a line of a column. */
export function blockAround(place: ResolvedPos): number {
  let { depth } = place;
  while (!HOLDS_BLOCKS.includes(place.node(depth).type.name)) depth--;
  return depth === place.depth ? place.pos : place.before(depth + 1);
}

/** Swaps the block that starts at `at` with its neighbour. */
export function moveBlock({ state: { doc, selection, tr }, view }: Editor, at: number, by: -1 | 1): boolean {
  const place = doc.resolve(at);
  const [block, other] = [place.nodeAfter, place.parent.maybeChild(place.index() + by)];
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
