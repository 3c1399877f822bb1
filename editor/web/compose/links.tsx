// The buttons that open the composer from other views. They don't import the composer's code.
import { PenLine, Plus } from "lucide-react";
import { type ReactElement, useState } from "react";
import type { Opened } from "../../compose/document.js";
import { TextField } from "../forms/text-field.js";
import { navigate } from "../state/route.js";
import { useCommand } from "../state/use-command.js";
import { useWorkspace } from "../state/workspace.js";
import { Button } from "../ui/button.js";
import { Dialog } from "../ui/dialog.js";
import { IconButton } from "../ui/icon-button.js";

const compose = (name: string): void => navigate({ page: "compose", name });

function NewMailDialog({ onName, onClose }: { onName?(name: string): void; onClose(): void }): ReactElement {
  const { templates } = useWorkspace();
  const [typed, setTyped] = useState("");
  const { busy, error, run } = useCommand<Opened>("compose/open");
  const taken = templates.some(({ name, placeholder }) => name === typed.trim() && !placeholder);
  const fault = taken ? { message: "A template has that name", hint: "Choose another." } : error;
  async function submit(): Promise<void> {
    const opened = await run({ name: typed });
    if (!opened) return;
    onName?.(opened.name);
    onClose();
    compose(opened.name);
  }
  return (
    <Dialog title="Write a new mail" onClose={onClose} onSubmit={submit}>
      <TextField
        label="Name"
        value={typed}
        placeholder="spring-newsletter"
        help="Used as the template’s file name."
        findings={
          fault && [{ severity: "error", message: fault.message.replace(/\.$/, ""), hint: fault.hint }]
        }
        onChange={setTyped}
      />
      <div className="row end">
        <Button type="submit" look="primary" disabled={busy || taken || typed.trim() === ""}>
          Open the composer
        </Button>
      </div>
    </Dialog>
  );
}

/** A labelled button with `onName`, and an icon button without. */
export function NewMailButton({ onName }: { onName?(name: string): void }): ReactElement {
  const [open, setOpen] = useState(false);
  return (
    <>
      {onName ? (
        <Button look="quiet" icon={Plus} onClick={() => setOpen(true)}>
          Write a new mail
        </Button>
      ) : (
        <IconButton icon={Plus} label="New mail" onClick={() => setOpen(true)} />
      )}
      {open && <NewMailDialog onName={onName} onClose={() => setOpen(false)} />}
    </>
  );
}

/** Renders nothing for a hand-written template. */
export function ComposeButton({ name }: { name: string }): ReactElement | null {
  const template = useWorkspace().templates.find((found) => found.name === name);
  if (!name || (template && !template.composed && !template.placeholder)) return null;
  return (
    <Button icon={PenLine} onClick={() => compose(name)}>
      {template?.composed ? "Edit in the composer" : "Write it in the composer"}
    </Button>
  );
}
