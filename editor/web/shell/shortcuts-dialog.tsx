import type { ReactElement } from "react";
import { STEP_TYPES } from "../../../scaffolds/runtime/steps/index.js";
import { MOD } from "../state/use-keys.js";
import { Dialog } from "../ui/dialog.js";

const SHORTCUTS = [
  ["Save", `${MOD}S`],
  ["Undo", `${MOD}Z`],
  ["Redo", `${MOD}Shift+Z`],
  ["Select the step above or below", "↑ ↓"],
  ["Move the step", "Alt+↑ ↓"],
  ["Delete the step", "Delete"],
  ["Add a step after it", `1 – ${STEP_TYPES.length}`],
  ["Show the automation’s settings", "Esc"],
];

export function ShortcutsDialog({ onClose }: { onClose(): void }): ReactElement {
  return (
    <Dialog title="Keyboard shortcuts" onClose={onClose}>
      <dl className="stack tight">
        {SHORTCUTS.map(([what, keys]) => (
          <div key={what} className="row spread">
            <dt>{what}</dt>
            <dd>
              <kbd>{keys}</kbd>
            </dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
