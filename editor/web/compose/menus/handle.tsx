// The drag handle beside the block under the pointer: it drags the block, and opens its menu.
import type { Editor } from "@tiptap/core";
import { NodeSelection } from "@tiptap/pm/state";
import { ArrowDown, ArrowUp, Copy, Eye, GripVertical, Plus, Repeat, Trash2 } from "lucide-react";
import { type DragEvent, type ReactElement, useEffect, useState } from "react";
import { IconButton } from "../../ui/icon-button.js";
import { type MenuItem, openMenu } from "../../ui/menu.js";
import { blockAround, moveBlock } from "../extensions/blocks.js";
import { focusNextRule } from "../extensions/logic-view.js";

interface Hovered {
  at: number;
  element: HTMLElement;
}

/** In the margin this finds the outer block, so that columns and rules can be dragged too. */
function blockUnder({ view, state: { doc } }: Editor, { clientX, clientY }: MouseEvent): Hovered | undefined {
  const { left } = view.dom.getBoundingClientRect();
  const inside = view.posAtCoords({ left: Math.max(clientX, left + 2), top: clientY })?.inside ?? -1;
  if (inside < 0) return undefined;
  const place = doc.resolve(inside);
  const whole = clientX < left || place.nodeAfter?.type.name === "columnsColumn";
  const at = whole && place.depth > 0 ? place.before(1) : blockAround(place);
  const element = view.nodeDOM(at);
  return element instanceof HTMLElement ? { at, element } : undefined;
}

function itemsFor(editor: Editor, at: number): MenuItem[] {
  const { tr, doc, schema } = editor.state;
  const node = doc.nodeAt(at);
  if (!node) return [];
  const end = at + node.nodeSize;
  const change = (make: () => typeof tr) => (): void => {
    editor.view.dispatch(make());
    editor.view.focus();
  };
  const wrap = (type: string): (() => void) =>
    change(() => {
      focusNextRule();
      return tr.replaceWith(at, end, schema.node(type, null, node));
    });
  return [
    { label: "Move up", icon: ArrowUp, about: "Alt+Shift+↑", run: () => moveBlock(editor, at, -1) },
    { label: "Move down", icon: ArrowDown, about: "Alt+Shift+↓", run: () => moveBlock(editor, at, 1) },
    { label: "Duplicate", icon: Copy, run: change(() => tr.insert(end, node)) },
    { label: "Show only if…", icon: Eye, run: wrap("showIf") },
    { label: "Repeat over a list…", icon: Repeat, run: wrap("repeat") },
    { label: "Delete", icon: Trash2, danger: true, run: change(() => tr.delete(at, end)) },
  ];
}

export function Handle({ editor }: { editor: Editor }): ReactElement | null {
  const [hovered, setHovered] = useState<Hovered>();
  const { view } = editor;
  const page = view.dom.closest<HTMLElement>(".paper");
  useEffect(() => {
    const clear = (): void => setHovered(undefined);
    const follow = (event: MouseEvent): void => {
      if (event.buttons || (event.target instanceof Element && event.target.closest(".handle, .floating")))
        return;
      const next = blockUnder(editor, event);
      if (next) setHovered((last) => (last?.element === next.element ? last : next));
    };
    const paper = editor.view.dom.closest<HTMLElement>(".paper");
    paper?.addEventListener("mousemove", follow);
    editor.on("update", clear);
    return () => {
      paper?.removeEventListener("mousemove", follow);
      editor.off("update", clear);
    };
  }, [editor]);
  if (!hovered || !page) return null;

  const { at, element } = hovered;
  function drag({ dataTransfer }: DragEvent): void {
    const selection = NodeSelection.create(view.state.doc, at);
    view.dispatch(view.state.tr.setSelection(selection));
    view.dragging = { slice: selection.content(), move: true };
    dataTransfer.setData("text/plain", "");
    dataTransfer.setDragImage(element, 0, 0);
  }
  function addBelow(): void {
    const end = at + (view.state.doc.nodeAt(at)?.nodeSize ?? 0);
    view.focus();
    editor.commands.insertContentAt(end, { type: "paragraph", content: [{ type: "text", text: "/" }] });
  }
  const [box, origin] = [element.getBoundingClientRect(), page.getBoundingClientRect()];
  const nested = view.state.doc.resolve(at).depth > 0;
  return (
    <div className="handle" style={{ top: box.top - origin.top, left: box.left - origin.left }}>
      {!nested && <IconButton icon={Plus} label="Add a block below" tabIndex={-1} onClick={addBelow} />}
      <IconButton
        icon={GripVertical}
        label="Drag this block, or open its menu"
        tabIndex={-1}
        draggable
        onDragStart={drag}
        onDragEnd={() => {
          view.dragging = null;
        }}
        onClick={({ currentTarget }) => openMenu(currentTarget, itemsFor(editor, at))}
      />
    </div>
  );
}
