import { Check, CircleAlert, Redo2, Undo2 } from "lucide-react";
import type { ReactElement } from "react";
import { plural } from "../flow/words.js";
import { isSample } from "../state/draft.js";
import { navigate } from "../state/route.js";
import { select } from "../state/selection.js";
import { toast } from "../state/toasts.js";
import { MOD, useKeys } from "../state/use-keys.js";
import { useWorkspace } from "../state/workspace.js";
import { Button } from "../ui/button.js";
import { IconButton } from "../ui/icon-button.js";

/** With `onlyWhenEdited`, it shows nothing until there is something to save. Its shortcuts still work. */
export function SaveControls({ onlyWhenEdited = false }: { onlyWhenEdited?: boolean }): ReactElement | null {
  const { file, findings, project } = useWorkspace();
  const { draft, dirty, saving, dispatch } = file;
  const errors = findings.filter(({ severity }) => severity === "error");
  const undo = (): void => dispatch({ type: "undo" });
  const redo = (): void => dispatch({ type: "redo" });

  function showProblem(): void {
    const [first] = errors;
    if (!first) return;
    const { automationId, stepId, field, message } = first;
    if (automationId === undefined) {
      toast(`Correct ${field} in the file: ${message}.`, "warning");
      return;
    }
    navigate({ page: "automations", name: automationId });
    select(
      automationId,
      stepId === undefined ? (field.startsWith("trigger") ? "trigger" : "settings") : { stepId },
    );
  }

  function save(): void {
    if (!dirty) return;
    if (draft && isSample(draft.base)) toast("Sample data isn’t saved. Set up email first.", "warning");
    else if (project.sample) toast("Not saved. Restore the file first.", "warning");
    else if (file.broken) toast("Not saved. Fix the file first. Your edits stay here.", "warning");
    else if (draft?.conflict) toast("Not saved. First keep or discard your edits, above.", "warning");
    else if (errors.length === 0) void file.save();
    else {
      toast(`Not saved: ${plural(errors.length, "problem")} to fix first.`, "warning");
      showProblem();
    }
  }

  useKeys({ "mod+s": save, "mod+z": undo, "mod+shift+z": redo, "mod+y": redo });
  if (!draft || (onlyWhenEdited && !dirty)) return null;
  return (
    <>
      {errors.length > 0 && (
        <button type="button" className="button quiet error" onClick={showProblem}>
          <CircleAlert />
          {plural(errors.length, "problem")}
        </button>
      )}
      <div className="row flush">
        <IconButton
          icon={Undo2}
          label="Undo"
          keys={`${MOD}Z`}
          disabled={draft.past.length === 0}
          onClick={undo}
        />
        <IconButton
          icon={Redo2}
          label="Redo"
          keys={`${MOD}Shift+Z`}
          disabled={draft.future.length === 0}
          onClick={redo}
        />
      </div>
      <span className="save">
        <Button
          look={dirty ? "primary" : "plain"}
          icon={dirty ? undefined : Check}
          title={`${MOD}S`}
          aria-disabled={!dirty || saving}
          onClick={save}
        >
          {saving ? "Saving…" : dirty ? "Save" : "Saved"}
        </Button>
      </span>
    </>
  );
}
