// The bubble menus of a link, a button and a variable.
import type { Editor, Range } from "@tiptap/core";
import type { Node } from "@tiptap/pm/model";
import { Link, Unlink } from "lucide-react";
import type { ReactElement } from "react";
import { isPath } from "../../../compose/markup.js";
import { IconButton } from "../../ui/icon-button.js";
import { AddressInput } from "./address-input.js";
import { Alignment } from "./alignment.js";
import { knownPaths } from "./known-paths.js";
import { LiveInput } from "./live-input.js";

export interface NodeMenuProps {
  editor: Editor;
  node: Node;
  set(attribute: string): (value: string) => void;
}

export function LinkMenu({
  editor,
  range,
  onDone,
}: {
  editor: Editor;
  range: Range;
  onDone(): void;
}): ReactElement {
  const { from, to } = range;
  function set(href: string): void {
    const { tr, schema } = editor.state;
    editor.view.dispatch(
      href ? tr.addMark(from, to, schema.mark("link", { href })) : tr.removeMark(from, to, schema.marks.link),
    );
  }
  const link = editor.state.doc.nodeAt(from)?.marks.find(({ type }) => type.name === "link");
  return (
    <>
      <Link />
      <AddressInput
        editor={editor}
        label="Link address"
        value={link?.attrs.href ?? ""}
        onChange={set}
        onDone={onDone}
      />
      <IconButton
        icon={Unlink}
        label="Remove the link"
        onClick={() => {
          set("");
          onDone();
        }}
      />
    </>
  );
}

export function ButtonMenu({ editor, node, set }: NodeMenuProps): ReactElement {
  return (
    <>
      <Link />
      <AddressInput editor={editor} label="Button address" value={node.attrs.href} onChange={set("href")} />
      <Alignment value={node.attrs.alignment} onChange={set("alignment")} />
    </>
  );
}

export function VariableMenu({ editor, node, set }: NodeMenuProps): ReactElement {
  function done(): void {
    editor.commands.setTextSelection(editor.state.selection.to);
    editor.view.focus();
  }
  return (
    <div className="bubble-form">
      <span>Variable</span>
      <LiveInput
        label="Variable"
        value={node.attrs.path}
        read={(typed) => (isPath(typed.trim()) ? typed.trim() : undefined)}
        suggest={() => knownPaths(editor.state.selection.$from)}
        onChange={set("path")}
        onDone={done}
      />
      <span>Fallback</span>
      <LiveInput
        label="Fallback"
        value={node.attrs.fallback}
        placeholder="None: a send needs a value"
        onChange={set("fallback")}
        onDone={done}
      />
    </div>
  );
}
