import type { Node } from "@tiptap/pm/model";
import { Selection, TextSelection, type Transaction } from "@tiptap/pm/state";

/** Puts a block in place of an empty line, or else below the cursor's, and leaves the cursor where typing goes on. */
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
