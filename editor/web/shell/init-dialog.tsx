import { type ReactElement, useState } from "react";
import { SelectField } from "../forms/select-field.js";
import { TextField } from "../forms/text-field.js";
import { useCommand } from "../state/use-command.js";
import { useWorkspace } from "../state/workspace.js";
import { Button } from "../ui/button.js";
import { Dialog } from "../ui/dialog.js";
import { FailureText } from "../ui/failure-text.js";
import { Notice } from "../ui/notice.js";

export function InitDialog({ onClose }: { onClose(): void }): ReactElement {
  const { project } = useWorkspace();
  const [provider, setProvider] = useState("resend");
  const [from, setFrom] = useState(`${project.name} <hello@example.com>`);
  const [install, setInstall] = useState(true);
  const { busy, error, run } = useCommand("init");
  return (
    <Dialog
      title="Set up email"
      onClose={onClose}
      onSubmit={() => run({ provider, from, install }).then((done) => done && onClose())}
    >
      <p className="muted">
        This runs Init, which adds a config, starter templates and the sending runtime to {project.name}. It
        replaces none of your files.
      </p>
      <SelectField label="Provider" value={provider} options={project.providers} onChange={setProvider} />
      <TextField label="From" value={from} onChange={setFrom} help="You can change it later." />
      <label className="check">
        <input type="checkbox" checked={install} onChange={(event) => setInstall(event.target.checked)} />
        Install the packages now
      </label>
      {error && (
        <Notice tone="error">
          <FailureText failure={error} />
        </Notice>
      )}
      <div className="row end">
        <Button type="submit" look="primary" disabled={busy}>
          {busy ? "Setting up…" : "Run Init"}
        </Button>
      </div>
    </Dialog>
  );
}
