import type { ReactElement } from "react";
import { DAYS } from "../../../scaffolds/runtime/config/schema.js";
import type { Finding } from "../state/problems.js";
import { type DraftAutomation, patch } from "../state/types.js";
import { TextField } from "./text-field.js";
import { TIME_ZONES } from "./zones.js";

type SendWindow = NonNullable<DraftAutomation["sendWindow"]>;

interface WindowFormProps {
  sendWindow: SendWindow;
  at(field: string): Finding[];
  onChange(sendWindow: SendWindow): void;
}

export function WindowForm({ sendWindow, at, onChange }: WindowFormProps): ReactElement {
  const { days = [...DAYS] } = sendWindow;
  const text = (key: Exclude<keyof SendWindow, "days">) => ({
    value: sendWindow[key],
    findings: at(`sendWindow.${key}`),
    onChange: (typed: string) => onChange(patch(sendWindow, { [key]: typed || undefined })),
  });
  return (
    <>
      <fieldset className="days" aria-label="Days">
        {DAYS.map((day) => (
          <button
            key={day}
            type="button"
            aria-pressed={days.includes(day)}
            aria-disabled={days.join() === day}
            onClick={() =>
              days.join() !== day &&
              onChange({
                ...sendWindow,
                days: DAYS.filter((other) => days.includes(other) !== (other === day)),
              })
            }
          >
            {day}
          </button>
        ))}
      </fieldset>
      <div className="columns">
        <TextField label="From" placeholder="00:00" {...text("from")} />
        <TextField label="Until" placeholder="24:00" {...text("to")} />
      </div>
      <div className="columns">
        <TextField label="Time zone field" code placeholder="user.timezone" {...text("timezoneField")} />
        <TextField
          label="Default time zone"
          placeholder="UTC"
          suggestions={TIME_ZONES}
          {...text("timezone")}
        />
      </div>
    </>
  );
}
