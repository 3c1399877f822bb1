import { Settings2 } from "lucide-react";
import type { ReactElement } from "react";
import { automationSchema } from "../../../scaffolds/runtime/config/schema.js";
import { type Finding, findingsAt } from "../state/problems.js";
import { navigate } from "../state/route.js";
import { select } from "../state/selection.js";
import type { DraftAutomation } from "../state/types.js";
import type { Flow } from "../state/use-flow.js";
import { useWorkspace } from "../state/workspace.js";
import { Panel } from "../ui/panel.js";
import { Switch } from "../ui/switch.js";
import { IdField } from "./id-field.js";
import { OtherFindings } from "./other-findings.js";
import { LIST, ParsedField } from "./parsed-field.js";
import { SelectField } from "./select-field.js";
import { TextField } from "./text-field.js";
import { WindowForm } from "./window-form.js";

const { shape } = automationSchema;
const FIELDS = [
  ...Object.keys(shape).filter((key) => key !== "steps"),
  ...Object.keys(shape.sendWindow.unwrap().shape).map((key) => `sendWindow.${key}`),
];
const REENTRY = {
  never: "Only once, ever",
  "after-finish": "Again, once they have finished",
  always: "Every time",
};
const OFFICE_HOURS: DraftAutomation["sendWindow"] = {
  days: ["mon", "tue", "wed", "thu", "fri"],
  from: "09:00",
  to: "17:00",
};

export function SettingsPanel({ flow }: { flow: Flow }): ReactElement {
  const { automations } = useWorkspace();
  const { automation, set } = flow;
  const { id, kind = "marketing", exitOn = [], sendWindow } = automation;
  const own = flow.findings.filter(
    ({ stepId, field }) => stepId === undefined && !field.startsWith("trigger"),
  );
  const at = (field: string): Finding[] => findingsAt(own, field);
  const text = (key: "name" | "topic" | "key") => ({
    value: automation[key],
    findings: at(key),
    onChange: (typed: string) => set({ [key]: typed || undefined }),
  });

  function changeId(next: string): void {
    set({ id: next });
    select(next, "settings");
    navigate({ page: "automations", name: next }, { replace: true });
  }

  const marketing = kind === "marketing";
  return (
    <Panel title="Settings" icon={Settings2}>
      <div className="form stack">
        <OtherFindings findings={own} known={FIELDS} />
        <TextField label="Name" placeholder={id} {...text("name")} />
        <div className="columns">
          <SelectField
            label="Kind"
            value={kind}
            options={{ marketing: "Marketing", transactional: "Transactional" }}
            help={marketing ? "People can unsubscribe." : "Ignores opt-outs and send windows."}
            onChange={(next) => set({ kind: next })}
          />
          <TextField
            label="Topic"
            placeholder="tips"
            help="People can unsubscribe from this topic alone."
            {...text("topic")}
          />
        </div>
        <ParsedField
          label="Exit events"
          code
          value={exitOn}
          format={LIST}
          placeholder="order.paid, user.deleted"
          help="Events that take a person out of the flow."
          findings={at("exitOn")}
          onChange={(list) => set({ exitOn: list.length > 0 ? list : undefined })}
        />
        <SelectField
          label="A person can enter"
          value={automation.reentry ?? (marketing ? "after-finish" : "always")}
          options={REENTRY}
          onChange={(reentry) => set({ reentry })}
        />
        <TextField
          label="One run for each"
          code
          placeholder="order.id"
          help="A person gets a separate run for each value of this field. Usually empty."
          {...text("key")}
        />
      </div>
      <div className="form stack">
        <div className="row spread">
          <div>
            <h3>Send window</h3>
            <p className="note">Marketing mail waits for these hours.</p>
          </div>
          <Switch
            label="Send window"
            on={sendWindow !== undefined}
            onChange={(on) => set({ sendWindow: on ? OFFICE_HOURS : undefined }, `window ${on}`)}
          />
        </div>
        {sendWindow && (
          <WindowForm sendWindow={sendWindow} at={at} onChange={(next) => set({ sendWindow: next })} />
        )}
      </div>
      <div className="form">
        <IdField
          id={id}
          taken={automations.map((other) => other.id)}
          help="Your code may use it. Changing it cancels the live runs."
          onChange={changeId}
        />
      </div>
    </Panel>
  );
}
