import { Selection } from "@tiptap/pm/state";
import { NodeViewContent, NodeViewWrapper, type ReactNodeViewProps } from "@tiptap/react";
import { Eye, type LucideIcon, Repeat, X } from "lucide-react";
import { type ReactElement, type ReactNode, useEffect, useRef } from "react";
import { isName, isPath } from "../../../compose/markup.js";
import { IconButton } from "../../ui/icon-button.js";
import { knownPaths } from "../menus/known-paths.js";
import { LiveInput } from "../menus/live-input.js";

interface FrameProps {
  view: ReactNodeViewProps;
  icon: LucideIcon;
  kind: string;
  children: ReactNode;
}

let wantsFocus = false;

/** The rule that is added next starts with the cursor in its first field. */
export function focusNextRule(): void {
  wantsFocus = true;
}

function Frame({ view: { editor, getPos, node }, icon: Icon, kind, children }: FrameProps): ReactElement {
  const head = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const input = wantsFocus ? head.current?.querySelector("input") : undefined;
    wantsFocus = false;
    input?.focus();
    input?.select();
  }, []);
  function unwrap(): void {
    const at = getPos();
    const current = at === undefined ? undefined : editor.state.doc.nodeAt(at);
    if (at === undefined || !current) return;
    editor.view.dispatch(editor.state.tr.replaceWith(at, at + current.nodeSize, current.content));
    editor.view.focus();
  }
  return (
    <NodeViewWrapper className="logic" data-kind={kind} data-logic={node.type.name}>
      <div ref={head} className="logic-head" contentEditable={false}>
        <Icon />
        {children}
        <span className="grow" />
        <IconButton icon={X} label="Remove this rule, and keep its content" onClick={unwrap} />
      </div>
      <NodeViewContent />
    </NodeViewWrapper>
  );
}

function NameInput({
  view: { editor, node, getPos },
  attribute,
  label,
}: {
  view: ReactNodeViewProps;
  attribute: "path" | "item";
  label: string;
}): ReactElement {
  const at = (): number => getPos() ?? 0;
  function enter(): void {
    const { doc, tr } = editor.state;
    editor.view.dispatch(tr.setSelection(Selection.near(doc.resolve(at() + 1))));
    editor.view.focus();
  }
  return (
    <LiveInput
      label={label}
      value={node.attrs[attribute]}
      read={(typed) => ((attribute === "path" ? isPath : isName)(typed.trim()) ? typed.trim() : undefined)}
      suggest={
        attribute === "path" ? () => knownPaths(editor.state.doc.resolve(at()), { lists: true }) : undefined
      }
      onChange={(value) => editor.view.dispatch(editor.state.tr.setNodeAttribute(at(), attribute, value))}
      onDone={enter}
    />
  );
}

export function ShowIfView(view: ReactNodeViewProps): ReactElement {
  return (
    <Frame view={view} icon={Eye} kind="condition">
      Show if
      <NameInput view={view} attribute="path" label="Variable to test" />
      <select
        aria-label="Condition"
        value={String(view.node.attrs.negate)}
        onChange={({ target }) => view.updateAttributes({ negate: target.value === "true" })}
      >
        <option value="false">is set</option>
        <option value="true">is not set</option>
      </select>
    </Frame>
  );
}

export function RepeatView(view: ReactNodeViewProps): ReactElement {
  return (
    <Frame view={view} icon={Repeat} kind="wait">
      Repeat over
      <NameInput view={view} attribute="path" label="List variable" />
      as
      <NameInput view={view} attribute="item" label="Item name" />
    </Frame>
  );
}
