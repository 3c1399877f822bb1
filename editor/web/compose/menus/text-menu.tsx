import { getSelectionAlignment, setTextAlignment } from "@react-email/editor/utils";
import type { Editor } from "@tiptap/core";
import { Bold, Code, Highlighter, Italic, Link, Sparkles, Strikethrough, Underline } from "lucide-react";
import type { ReactElement } from "react";
import { MOD } from "../../state/use-keys.js";
import { Button } from "../../ui/button.js";
import { IconButton } from "../../ui/icon-button.js";
import { openMenu } from "../../ui/menu.js";
import { aiItems } from "../ai/proposal.js";
import { Alignment } from "./alignment.js";

const MARKS = [
  { mark: "bold", label: "Bold", icon: Bold, keys: "B" },
  { mark: "italic", label: "Italic", icon: Italic, keys: "I" },
  { mark: "underline", label: "Underline", icon: Underline, keys: "U" },
  { mark: "strike", label: "Strike through", icon: Strikethrough, keys: "Shift+S" },
  { mark: "code", label: "Code", icon: Code, keys: "E" },
  { mark: "highlight", label: "Highlight", icon: Highlighter, keys: "Shift+H" },
];

interface TextMenuProps {
  editor: Editor;
  /** The names of the host's own marks. */
  hostMarks: string[];
  onLink(): void;
}

export function TextMenu({ editor, hostMarks, onLink }: TextMenuProps): ReactElement {
  const toggle = (mark: string) => ({
    "aria-pressed": editor.isActive(mark),
    onClick: () => editor.commands.toggleMark(mark),
  });
  return (
    <>
      <Button
        look="quiet"
        icon={Sparkles}
        aria-haspopup="menu"
        onClick={({ currentTarget }) => openMenu(currentTarget, aiItems(editor))}
      >
        Ask AI
      </Button>
      <span className="divider" />
      {MARKS.map(({ mark, keys, ...button }) => (
        <IconButton key={mark} {...button} keys={MOD + keys} {...toggle(mark)} />
      ))}
      <IconButton
        icon={Link}
        label="Link"
        keys={`${MOD}K`}
        aria-pressed={editor.isActive("link")}
        onClick={onLink}
      />
      {hostMarks.map((mark) => (
        <Button key={mark} look="quiet" {...toggle(mark)}>
          {mark}
        </Button>
      ))}
      <span className="divider" />
      <Alignment value={getSelectionAlignment(editor)} onChange={(side) => setTextAlignment(editor, side)} />
    </>
  );
}
