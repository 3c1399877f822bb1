import { Check, PanelRight, Redo2, Sparkles, Undo2 } from "lucide-react";
import type { ReactElement } from "react";
import type { Opened } from "../../compose/document.js";
import { useStore } from "../state/store.js";
import { MOD } from "../state/use-keys.js";
import { Button } from "../ui/button.js";
import { IconButton } from "../ui/icon-button.js";
import { ghostIsOn } from "./ai/ghost.js";
import { sayAiIsOff } from "./ai/proposal.js";
import type { Mail } from "./use-mail.js";
import type { Saving } from "./use-save.js";

interface ComposeBarProps {
  opened: Opened;
  mail: Mail;
  saving: Saving;
  onDisk: boolean;
  previewing: boolean;
  onPreviewing(previewing: boolean): void;
}

export function ComposeBar({
  opened,
  mail: { editor },
  saving,
  onDisk,
  previewing,
  onPreviewing,
}: ComposeBarProps): ReactElement {
  const ghost = useStore(ghostIsOn);
  const { label } = opened.ai;
  const done = onDisk && !saving.busy;
  return (
    <header className="top-bar">
      <h1 className="clip">{opened.name}</h1>
      <code className="muted clip">{opened.path}</code>
      <span className="grow" />
      {label ? (
        <Button
          look="quiet"
          icon={Sparkles}
          title={`When you pause, the draft goes to ${label}`}
          aria-pressed={ghost}
          onClick={() => ghostIsOn.set(!ghost)}
        >
          Suggestions {ghost ? "on" : "off"}
        </Button>
      ) : (
        <Button look="quiet" icon={Sparkles} onClick={sayAiIsOff}>
          AI is off
        </Button>
      )}
      <Button
        look="quiet"
        icon={PanelRight}
        aria-pressed={previewing}
        onClick={() => onPreviewing(!previewing)}
      >
        Preview
      </Button>
      <span className="divider" />
      <div className="row flush">
        <IconButton
          icon={Undo2}
          label="Undo"
          keys={`${MOD}Z`}
          disabled={!editor.can().undo()}
          onClick={() => editor.chain().focus().undo().run()}
        />
        <IconButton
          icon={Redo2}
          label="Redo"
          keys={`${MOD}Shift+Z`}
          disabled={!editor.can().redo()}
          onClick={() => editor.chain().focus().redo().run()}
        />
      </div>
      <span className="save">
        <Button
          look={done ? "plain" : "primary"}
          icon={done ? Check : undefined}
          title={`${MOD}S`}
          onClick={() => saving.save()}
        >
          {saving.busy ? "Saving…" : done ? "Saved" : "Save"}
        </Button>
      </span>
    </header>
  );
}
