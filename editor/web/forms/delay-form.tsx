import { Clock } from "lucide-react";
import type { ReactElement } from "react";
import { describeUntil } from "../../../scaffolds/runtime/steps/delay.js";
import { Segmented } from "../ui/segmented.js";
import { DurationField } from "./duration-field.js";
import { SelectField } from "./select-field.js";
import type { StepForm, StepFormProps } from "./step-form.js";
import { TextField } from "./text-field.js";

function DelayFields({ step: { duration, until, offset }, at, set }: StepFormProps<"delay">): ReactElement {
  const length = offset?.replace(/^[+-]/, "") ?? "1d";
  const sign = offset?.startsWith("-") ? "-" : "";
  return (
    <>
      <Segmented
        label="Kind of delay"
        value={until === undefined ? "duration" : "until"}
        options={[
          { value: "duration", label: "For a time" },
          { value: "until", label: "Until a date" },
        ]}
        onChange={(kind) =>
          set(
            kind === "until"
              ? { duration: undefined, until: "" }
              : { duration: "1d", until: undefined, offset: undefined },
          )
        }
      />
      {until === undefined ? (
        <DurationField
          label="Wait for"
          value={duration ?? ""}
          help="Counted from the end of the previous step."
          findings={[...at("duration"), ...at("offset")]}
          onChange={(next) => set({ duration: next, offset: undefined })}
        />
      ) : (
        <>
          <TextField
            label="Date field"
            code
            value={until}
            placeholder="trial.endsAt"
            help="A date in the person’s data. If the date moves later, the delay gets longer."
            findings={[...at("until"), ...at("duration")]}
            onChange={(next) => set({ until: next, duration: undefined })}
          />
          <SelectField
            label="Continue"
            value={offset === undefined ? "at" : sign ? "before" : "after"}
            options={{ at: "At that time", before: "Before it", after: "After it" }}
            onChange={(side) => set({ offset: { at: undefined, before: `-${length}`, after: length }[side] })}
          />
          {offset !== undefined && (
            <DurationField
              label="By"
              value={length}
              findings={at("offset")}
              onChange={(next) => set({ offset: sign + next })}
            />
          )}
        </>
      )}
    </>
  );
}

export const delayForm: StepForm<"delay"> = {
  icon: Clock,
  color: "amber",
  Fields: DelayFields,
  card: (step) => (step.until === undefined ? {} : { title: `Until ${describeUntil(step)}` }),
};
