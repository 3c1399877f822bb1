import type { Node } from "@tiptap/pm/model";
import { Selection, TextSelection, type Transaction } from "@tiptap/pm/state";

/** Inserts a block below the cursor's line, or replaces that line if it is empty. Moves the cursor to where you type next. */
export function insertBlock(tr: Transaction, node: Node): void {
  const { $to } = tr.selection;
  let [from, to] = [$to.pos, $to.pos];
  if ($to.parent.isTextblock) {
    const index = $to.index(-1);
    const replaces = $to.parent.childCount === 0 && $to.node(-1).canReplaceWith(index, index + 1, node.type);
    [from, to] = [replaces ? $to.before() : $to.after(), $to.after()];
  }
  tr.replaceWith(from, to, node);
  const end = from + node.nodeSize;
  const line = node.type.schema.nodes.paragraph;
  if (node.isLeaf && line && !tr.doc.nodeAt(end)?.isTextblock) tr.insert(end, line.create());
  const selection = node.isTextblock
    ? TextSelection.create(tr.doc, from + 1, end - 1)
    : Selection.findFrom(tr.doc.resolve(from), 1, true);
  if (selection) tr.setSelection(selection);
  tr.scrollIntoView();
}
