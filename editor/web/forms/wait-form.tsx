import { Hourglass } from "lucide-react";
import type { ReactElement } from "react";
import { durationWords } from "../../../scaffolds/runtime/config/duration.js";
import { DurationField } from "./duration-field.js";
import type { StepForm, StepFormProps } from "./step-form.js";
import { TextField } from "./text-field.js";
import { useKnownEvents } from "./use-known-events.js";

function WaitFields({ step, at, set }: StepFormProps<"wait">): ReactElement {
  return (
    <>
      <TextField
        label="Event"
        code
        value={step.event}
        placeholder="order.paid"
        suggestions={useKnownEvents(step.event)}
        help="When this event arrives for a person, they take the left branch."
        findings={at("event")}
        onChange={(event) => set({ event })}
      />
      <DurationField
        label="Give up after"
        value={step.timeout}
        help="If the event hasn’t arrived by then, they take the right branch."
        findings={at("timeout")}
        onChange={(timeout) => set({ timeout })}
      />
    </>
  );
}

export const waitForm: StepForm<"wait"> = {
  icon: Hourglass,
  color: "blue",
  Fields: WaitFields,
  card: ({ event, timeout }) => ({
    title: `Wait for ${event || "…"}`,
    detail: `Up to ${durationWords(timeout)}`,
  }),
};
