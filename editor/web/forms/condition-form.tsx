import { GitBranch } from "lucide-react";
import type { ReactElement } from "react";
import { OPERATOR_NAMES, OPERATORS } from "../../../scaffolds/runtime/steps/operators.js";
import { TYPED_VALUE } from "../flow/values.js";
import { ParsedField } from "./parsed-field.js";
import { SelectField } from "./select-field.js";
import type { StepForm, StepFormProps } from "./step-form.js";
import { TextField } from "./text-field.js";

/** An operator that compares with nothing is offered twice: as "is set", and as "is not set". */
const TESTS = OPERATOR_NAMES.flatMap((operator) => {
  const { words, negated, unary } = OPERATORS[operator];
  const test = { key: operator, label: words, operator, negate: false };
  return unary ? [test, { key: `not-${operator}`, label: negated, operator, negate: true }] : [test];
});
const READ_AS: Record<string, string> = {
  string: "Compared as text.",
  number: 'Compared as a number. For text, put it in "quotes".',
  boolean: 'Compared as true or false. For text, put it in "quotes".',
};

function ConditionFields({
  step: { field, operator, value },
  at,
  set,
}: StepFormProps<"condition">): ReactElement {
  const { unary } = OPERATORS[operator];
  function choose(key: string): void {
    const next = TESTS.find((test) => test.key === key);
    if (!next) return;
    if (OPERATORS[next.operator].unary)
      set({ operator: next.operator, value: next.negate ? false : undefined });
    else set({ operator: next.operator, value: unary ? "" : value });
  }
  return (
    <>
      <TextField
        label="Field"
        code
        value={field}
        placeholder="user.plan"
        help="A path into the person’s data. It is read when they reach this step."
        findings={at("field")}
        onChange={(next) => set({ field: next })}
      />
      <SelectField
        label="Test"
        value={unary && value === false ? `not-${operator}` : operator}
        options={Object.fromEntries(TESTS.map(({ key, label }) => [key, label]))}
        onChange={choose}
      />
      {!unary && (
        <ParsedField
          label="Value"
          code
          value={value}
          format={TYPED_VALUE}
          help={READ_AS[typeof value]}
          findings={at("value")}
          onChange={(next) => set({ value: next })}
        />
      )}
    </>
  );
}

export const conditionForm: StepForm<"condition"> = {
  icon: GitBranch,
  color: "green",
  Fields: ConditionFields,
};
