import { type ReactElement, useState } from "react";
import { TextField } from "../forms/text-field.js";
import { Button } from "../ui/button.js";
import { Dialog } from "../ui/dialog.js";

interface NameDialogProps {
  title: string;
  action: string;
  initial?: string;
  onName(name: string): void;
  onClose(): void;
}

export function NameDialog({ title, action, initial = "", onName, onClose }: NameDialogProps): ReactElement {
  const [name, setName] = useState(initial);
  function submit(): void {
    onName(name.trim());
    onClose();
  }
  return (
    <Dialog title={title} onClose={onClose} onSubmit={submit}>
      <TextField label="Name" value={name} onChange={setName} placeholder="Onboarding" />
      <div className="row end">
        <Button type="submit" look="primary" disabled={name.trim() === ""}>
          {action}
        </Button>
      </div>
    </Dialog>
  );
}
