import { type ReactElement, useState } from "react";
import { CONFIG_FILE } from "../../../scaffolds/runtime/config/file.js";
import { nameOf } from "../state/automations.js";
import { isSample } from "../state/draft.js";
import { online } from "../state/live.js";
import { clashes, switchedOff } from "../state/merge.js";
import { useStore } from "../state/store.js";
import { useWorkspace } from "../state/workspace.js";
import { Button } from "../ui/button.js";
import { FailureText } from "../ui/failure-text.js";
import { Notice } from "../ui/notice.js";
import { InitDialog } from "./init-dialog.js";

export function Banners(): ReactElement {
  const { project, file } = useWorkspace();
  const { draft, broken, saveError, dispatch } = file;
  const connected = useStore(online);
  const [initialising, setInitialising] = useState(false);
  const clashing = draft?.conflict ? clashes(draft.base.config, draft.config, draft.conflict.config) : [];
  const off = draft?.conflict ? switchedOff(draft.base.config, draft.config, draft.conflict.config) : [];
  const gone = project.sample && file.dirty && draft && !isSample(draft.base);
  return (
    <div className="banners">
      {!connected && (
        <Notice tone="warning" title="The editor’s server has stopped.">
          Start it again with <code>email-automater preview</code>, and this page reconnects and keeps your
          edits.
        </Notice>
      )}
      {gone && (
        <Notice tone="warning" title={`${CONFIG_FILE} is gone.`}>
          Your edits stay on screen. Restore the file to save them.
        </Notice>
      )}
      {project.sample && !gone && (
        <Notice
          tone="info"
          title="This is sample data."
          actions={
            <Button look="primary" onClick={() => setInitialising(true)}>
              Set up email
            </Button>
          }
        >
          There is no {CONFIG_FILE} here yet. Try anything: nothing is saved.
        </Notice>
      )}
      {initialising && <InitDialog onClose={() => setInitialising(false)} />}
      {broken && (
        <Notice tone="error" title={`${CONFIG_FILE} is broken, and won’t be overwritten.`}>
          <FailureText failure={broken} />
        </Notice>
      )}
      {project.readOnly && !project.sample && (
        <Notice tone="warning" title={`${CONFIG_FILE} is read-only.`}>
          Your edits stay on screen. Make the file writable to save them.
        </Notice>
      )}
      {draft?.conflict && !broken && (
        <Notice
          tone="warning"
          title="The file changed while you were editing."
          actions={
            <>
              <Button onClick={() => dispatch({ type: "take-theirs" })}>Discard my edits</Button>
              <Button look="primary" onClick={() => dispatch({ type: "keep-mine" })}>
                Keep my edits
              </Button>
            </>
          }
        >
          {clashing.length > 0
            ? `You and the file both changed the same part of ${clashing.map(nameOf).join(", ")}. Keeping your edits overwrites that part.`
            : "The changes don’t overlap: if you keep your edits, you get both."}
          {off.length > 0 &&
            ` ${off.map(nameOf).join(", ")} will be switched off, since the file may have it under another id.`}
        </Notice>
      )}
      {saveError && (
        <Notice tone="error" title="Not saved.">
          <FailureText failure={saveError} />
        </Notice>
      )}
    </div>
  );
}
