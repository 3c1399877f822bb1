// Shows the floating menu for the current selection.
import { type Editor, getMarkRange, type Range } from "@tiptap/core";
import { NodeSelection, TextSelection } from "@tiptap/pm/state";
import { type ComponentType, type ReactElement, useEffect, useEffectEvent, useState } from "react";
import { flushSync } from "react-dom";
import { isPending } from "../extensions/uploads.js";
import { Floating } from "./floating.js";
import { ImageMenu } from "./image-menu.js";
import { ButtonMenu, LinkMenu, type NodeMenuProps, VariableMenu } from "./node-menus.js";
import { TextMenu } from "./text-menu.js";

const NODE_MENUS: Record<string, { label: string; Menu: ComponentType<NodeMenuProps> }> = {
  image: { label: "Image", Menu: ImageMenu },
  variable: { label: "Variable", Menu: VariableMenu },
  button: { label: "Button", Menu: ButtonMenu },
};

/** Whether the text or its menu has the focus, and no selection is being dragged. */
function useIsEditing({ view: { dom } }: Editor): boolean {
  const [focused, setFocused] = useState(document.activeElement === dom);
  const [pressed, setPressed] = useState(false);
  useEffect(() => {
    const stop = new AbortController();
    const { signal } = stop;
    const isOurs = (target: unknown): boolean =>
      target === dom || (target instanceof Element && target.closest(".bubble, .menu") !== null);
    document.addEventListener("focusin", ({ target }) => setFocused(isOurs(target)), { signal });
    dom.addEventListener("pointerdown", () => setPressed(true), { signal });
    for (const name of ["pointerup", "pointercancel"])
      document.addEventListener(name, () => setPressed(false), { signal });
    return () => stop.abort();
  }, [dom]);
  return focused && !pressed;
}

export function Bubble({ editor, hostMarks }: { editor: Editor; hostMarks: string[] }): ReactElement | null {
  const { selection, doc } = editor.state;
  const { $from, from, to, empty } = selection;
  const isEditing = useIsEditing(editor);
  // The link menu stays open while its URL is typed, even if the URL is empty for a moment.
  const [linking, setLinking] = useState<Range & { head: number }>();
  const held = linking?.head === selection.head ? linking : undefined;
  if (linking && !held) setLinking(undefined);
  const linkType = empty ? $from.nodeAfter?.marks.find(({ type }) => type.name === "link")?.type : undefined;
  const around = linkType && getMarkRange($from, linkType);
  const link = held ?? around;
  const inButton = $from.parent.type.name === "button" && $from.sameParent(selection.$to);
  const picked = selection instanceof NodeSelection ? selection.node : undefined;
  const isText = !picked && !empty && !$from.parent.type.spec.code && doc.textBetween(from, to) !== "";

  function startLink(): void {
    const range = link ?? (isText && !inButton ? { from, to } : undefined);
    flushSync(() => setLinking(range && { ...range, head: selection.head }));
    const input = document.querySelector<HTMLInputElement>(".bubble input");
    input?.focus();
    input?.select();
  }
  function endLink(): void {
    setLinking(undefined);
    if (link)
      editor.view.dispatch(editor.state.tr.setSelection(TextSelection.create(editor.state.doc, link.to)));
    editor.view.focus();
  }
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    if (event.target !== editor.view.dom) return;
    const toLink = (event.metaKey || event.ctrlKey) && event.key === "k";
    if (toLink) startLink();
    else if (event.altKey && event.key === "F10")
      document.querySelector<HTMLElement>(".bubble :is(input, button)")?.focus();
    else return;
    event.preventDefault();
  });
  useEffect(() => {
    window.addEventListener("keydown", onKey);
    return () => window.removeEventListener("keydown", onKey);
  }, []);
  if (!isEditing) return null;

  const frame = (label: string, range: Range, content: ReactElement): ReactElement => (
    <Floating
      key={`${label} ${label === "Text" ? "" : range.from}`}
      editor={editor}
      range={range}
      node={label === "Image"}
      placement={label === "Text" ? "top" : "bottom"}
      className="bubble"
      role="toolbar"
      aria-label={label}
      onMouseDown={(event) => event.target instanceof HTMLInputElement || event.preventDefault()}
      onFocus={() => label === "Link" && setLinking({ ...range, head: selection.head })}
      onKeyDown={({ key }) => key === "Escape" && editor.view.focus()}
    >
      {content}
    </Floating>
  );

  const node = picked ?? (inButton ? $from.parent : undefined);
  const kind = node && !isPending(node) ? NODE_MENUS[node.type.name] : undefined;
  if (node && kind) {
    const at = picked ? from : $from.before();
    const set = (name: string) => (value: string) =>
      editor.view.dispatch(editor.state.tr.setNodeAttribute(at, name, value));
    const range = picked ? selection : { from: $from.start(), to: $from.end() };
    return frame(kind.label, range, <kind.Menu editor={editor} node={node} set={set} />);
  }
  if (link) return frame("Link", link, <LinkMenu editor={editor} range={link} onDone={endLink} />);
  return isText
    ? frame("Text", selection, <TextMenu editor={editor} hostMarks={hostMarks} onLink={startLink} />)
    : null;
}
