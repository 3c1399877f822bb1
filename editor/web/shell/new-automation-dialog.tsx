import type { ReactElement } from "react";
import { addAutomation, newAutomation } from "../state/automations.js";
import { navigate } from "../state/route.js";
import { useWorkspace } from "../state/workspace.js";
import { NameDialog } from "./name-dialog.js";

export function NewAutomationDialog({ onClose }: { onClose(): void }): ReactElement {
  const { file, edit } = useWorkspace();
  function add(name: string): void {
    if (!file.draft) return;
    const added = newAutomation(file.draft.config, name);
    edit((config) => addAutomation(config, added));
    navigate({ page: "automations", name: added.id });
  }
  return <NameDialog title="New automation" action="Create" onName={add} onClose={onClose} />;
}
