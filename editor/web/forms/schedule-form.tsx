import type { ReactElement } from "react";
import { cronWords, nextTimes } from "../flow/words.js";
import type { Finding } from "../state/problems.js";
import { type DraftTrigger, patch } from "../state/types.js";
import { LIST, ParsedField } from "./parsed-field.js";
import { SelectField } from "./select-field.js";
import { TextField } from "./text-field.js";
import { TIME_ZONES } from "./zones.js";

type Schedule = Extract<DraftTrigger, { type: "schedule" }>;

const USUAL: Record<string, string> = {
  "0 9 * * *": "Every day",
  "0 9 * * 1-5": "Every weekday",
  "0 9 * * 1": "Every Monday",
  "0 9 1 * *": "The first of the month",
};

interface ScheduleFormProps {
  trigger: Schedule;
  at(field: string): Finding[];
  onChange(trigger: Schedule): void;
}

export function ScheduleForm({ trigger, at, onChange }: ScheduleFormProps): ReactElement {
  const { cron, timezone, to = [] } = trigger;
  const set = (fields: Partial<Schedule>): void => onChange(patch(trigger, fields));
  const times = at("cron").length > 0 ? [] : nextTimes(cron, timezone ?? "UTC", new Date());
  return (
    <>
      <SelectField
        label="How often"
        value={cron}
        options={Object.hasOwn(USUAL, cron) ? USUAL : { ...USUAL, [cron]: "Custom" }}
        onChange={(next) => set({ cron: next })}
      />
      <TextField
        label="Cron"
        code
        value={cron}
        help={cronWords(cron)}
        findings={at("cron")}
        onChange={(next) => set({ cron: next })}
      />
      <TextField
        label="Time zone"
        value={timezone}
        placeholder="UTC"
        suggestions={TIME_ZONES}
        findings={at("timezone")}
        onChange={(next) => set({ timezone: next || undefined })}
      />
      {times.length > 0 && (
        <div className="well">
          <h3>Next times</h3>
          <ul aria-label="Next times">
            {times.map((time) => (
              <li key={time}>{time}</li>
            ))}
          </ul>
        </div>
      )}
      <ParsedField
        label="To"
        value={[to].flat()}
        format={LIST}
        placeholder="team@example.com"
        help="Addresses, separated by commas. Leave it empty to use your app’s audience hook."
        findings={at("to")}
        onChange={(list) => set({ to: list.length > 1 ? list : list[0] })}
      />
    </>
  );
}
