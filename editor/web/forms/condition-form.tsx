import type { ReactElement } from "react";
import { parseValue, showValue } from "../flow/values.js";
import { OPERATOR_WORDS } from "../flow/words.js";
import { ParsedField } from "./parsed-field.js";
import { SelectField } from "./select-field.js";
import type { StepFormProps } from "./step-form.js";
import { TextField } from "./text-field.js";

const OPTIONS = { ...OPERATOR_WORDS, missing: "is not set" };
const READ_AS: Record<string, string> = {
  string: "Compared as text.",
  number: 'Compared as a number. For text, put it in "quotes".',
  boolean: 'Compared as true or false. For text, put it in "quotes".',
};

export function ConditionForm({
  step: { field, operator, value },
  at,
  set,
}: StepFormProps<"condition">): ReactElement {
  function choose(next: keyof typeof OPTIONS): void {
    if (next === "missing" || next === "exists")
      set({ operator: "exists", value: next === "missing" ? false : undefined });
    else set({ operator: next, value: operator === "exists" ? "" : value });
  }
  return (
    <>
      <TextField
        label="Field"
        code
        value={field}
        placeholder="user.plan"
        help="A path into the person’s data, as it is when they reach this step."
        findings={at("field")}
        onChange={(next) => set({ field: next })}
      />
      <SelectField
        label="Test"
        value={operator === "exists" && value === false ? "missing" : operator}
        options={OPTIONS}
        onChange={choose}
      />
      {operator !== "exists" && (
        <ParsedField
          label="Value"
          code
          value={value}
          format={{ parse: parseValue, show: showValue }}
          help={READ_AS[typeof value]}
          findings={at("value")}
          onChange={(next) => set({ value: next })}
        />
      )}
    </>
  );
}
