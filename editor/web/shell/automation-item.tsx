import { CalendarClock, CircleAlert, Code, Copy, Ellipsis, Pencil, Power, Trash2, Zap } from "lucide-react";
import { type ReactElement, useState } from "react";
import { addAutomation, changeAutomation, copyOf, nameOf } from "../state/automations.js";
import { navigate } from "../state/route.js";
import { toast } from "../state/toasts.js";
import { type DraftAutomation, patch } from "../state/types.js";
import { MOD } from "../state/use-keys.js";
import { useWorkspace } from "../state/workspace.js";
import { IconButton } from "../ui/icon-button.js";
import { Link } from "../ui/link.js";
import { type MenuItem, openMenu } from "../ui/menu.js";
import { NameDialog } from "./name-dialog.js";

const ICONS = { event: Zap, schedule: CalendarClock, manual: Code };

export function AutomationItem({ automation }: { automation: DraftAutomation }): ReactElement {
  const { open, file, findings, edit } = useWorkspace();
  const [renaming, setRenaming] = useState(false);
  const { id, trigger } = automation;
  const [name, off, Icon] = [nameOf(automation), automation.enabled === false, ICONS[trigger.type]];
  const set = (fields: Partial<DraftAutomation>): void =>
    edit((config) => changeAutomation(config, id, (before) => patch(before, fields)));

  function duplicate(): void {
    if (!file.draft) return;
    const copy = copyOf(file.draft.config, automation);
    edit((config) => addAutomation(config, copy, id));
    navigate({ page: "automations", name: copy.id });
    toast("The copy is switched off until you are ready.");
  }

  function remove(): void {
    edit((config) => changeAutomation(config, id, () => undefined));
    toast(`${name} was deleted. Saving will cancel its live runs. Press ${MOD}Z to undo.`, "warning");
  }

  const items: MenuItem[] = [
    { label: "Rename", icon: Pencil, run: () => setRenaming(true) },
    { label: "Duplicate", icon: Copy, run: duplicate },
    {
      label: off ? "Switch on" : "Switch off",
      icon: Power,
      run: () => set({ enabled: off ? undefined : false }),
    },
    { label: "Delete", icon: Trash2, danger: true, run: remove },
  ];
  const faulty = findings.some(({ automationId, severity }) => automationId === id && severity === "error");
  return (
    <li className="with-menu">
      <Link
        className="nav-item"
        to={{ page: "automations", name: id }}
        current={open === automation}
        title={name}
      >
        <Icon />
        <span className="clip">{name}</span>
        {faulty && <CircleAlert className="error" role="img" aria-label="Has problems" />}
        {off && <span className="tag">Off</span>}
      </Link>
      <IconButton
        icon={Ellipsis}
        label={`Actions for ${name}`}
        aria-haspopup="menu"
        onClick={(event) => openMenu(event.currentTarget, items)}
      />
      {renaming && (
        <NameDialog
          title="Rename automation"
          action="Rename"
          initial={name}
          onName={(next) => set({ name: next })}
          onClose={() => setRenaming(false)}
        />
      )}
    </li>
  );
}
