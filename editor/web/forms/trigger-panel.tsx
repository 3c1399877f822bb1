import { Zap } from "lucide-react";
import type { ReactElement } from "react";
import { type Finding, findingsAt } from "../state/problems.js";
import type { DraftTrigger } from "../state/types.js";
import type { Flow } from "../state/use-flow.js";
import { Panel } from "../ui/panel.js";
import { Segmented } from "../ui/segmented.js";
import { OtherFindings } from "./other-findings.js";
import { ScheduleForm } from "./schedule-form.js";
import { TextField } from "./text-field.js";
import { useKnownEvents } from "./use-known-events.js";

const STARTERS: Record<DraftTrigger["type"], DraftTrigger> = {
  event: { type: "event", event: "" },
  schedule: { type: "schedule", cron: "0 9 * * 1" },
  manual: { type: "manual" },
};
const FIELDS = ["event", "cron", "timezone", "to"].map((field) => `trigger.${field}`);

export function TriggerPanel({ flow }: { flow: Flow }): ReactElement {
  const { id, trigger } = flow.automation;
  const own = flow.findings.filter(
    ({ stepId, field }) => stepId === undefined && field.startsWith("trigger"),
  );
  const at = (field: string): Finding[] => findingsAt(own, `trigger.${field}`);
  const event = trigger.type === "event" ? trigger.event : undefined;
  const suggestions = useKnownEvents(event ?? "");
  const call = `${event === undefined ? "executeAutomation" : "trigger"}(${JSON.stringify(event ?? id)}`;
  return (
    <Panel title="Trigger" icon={Zap} color="text">
      <div className="form stack">
        <OtherFindings findings={own} known={FIELDS} />
        <Segmented
          label="Kind of trigger"
          value={trigger.type}
          options={[
            { value: "event", label: "An event" },
            { value: "schedule", label: "A schedule" },
            { value: "manual", label: "Your code" },
          ]}
          onChange={(type) => flow.set({ trigger: STARTERS[type] }, `trigger ${type}`)}
        />
        {trigger.type === "event" && (
          <TextField
            label="Event"
            code
            value={event}
            placeholder="user.signup"
            suggestions={suggestions}
            help="The flow starts when your app triggers this event for a person."
            findings={at("event")}
            onChange={(next) => flow.set({ trigger: { ...trigger, event: next } })}
          />
        )}
        {trigger.type === "schedule" ? (
          <ScheduleForm trigger={trigger} at={at} onChange={(next) => flow.set({ trigger: next })} />
        ) : (
          <div className="well">
            <h3>In your app</h3>
            <pre>{`await ${call}, {\n  to: user.email,\n  data: { name: user.name },\n});`}</pre>
          </div>
        )}
      </div>
    </Panel>
  );
}
