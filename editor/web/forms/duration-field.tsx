import type { ReactElement } from "react";
import { UNIT_NAMES } from "../../../scaffolds/runtime/config/duration.js";
import { Field, type FieldProps } from "./field.js";

interface DurationFieldProps extends FieldProps {
  value: string;
  onChange(value: string): void;
}

export function DurationField({
  value,
  onChange,
  findings = [],
  ...field
}: DurationFieldProps): ReactElement {
  const [, count = value, unit = "d"] = /^(.*)([smhdw])$/.exec(value) ?? [];
  // The schema's message explains `2d`, but this field shows a number and a list of units.
  const plain = findings.map((finding) =>
    /^An? (duration|offset) is/.test(finding.message)
      ? { ...finding, message: "Give a number, such as 2", hint: "" }
      : finding,
  );
  return (
    <Field {...field} findings={plain}>
      {(control) => (
        <div className="pair">
          <input
            {...control}
            inputMode="decimal"
            autoComplete="off"
            value={count}
            onChange={({ target }) => onChange(target.value.trim() + unit)}
          />
          <select
            aria-label={`${field.label}: unit`}
            value={unit}
            onChange={({ target }) => onChange(count + target.value)}
          >
            {Object.entries(UNIT_NAMES).map(([letter, word]) => (
              <option key={letter} value={letter}>
                {count === "1" ? word : `${word}s`}
              </option>
            ))}
          </select>
        </div>
      )}
    </Field>
  );
}
