import type { ReactElement } from "react";
import { Field, type FieldProps } from "./field.js";

interface SelectFieldProps<Value extends string> extends FieldProps {
  value: Value;
  options: Record<Value, string>;
  onChange(value: Value): void;
}

export function SelectField<Value extends string>({
  value,
  options,
  onChange,
  ...field
}: SelectFieldProps<Value>): ReactElement {
  const isOption = (chosen: string): chosen is Value => Object.hasOwn(options, chosen);
  return (
    <Field {...field}>
      {(control) => (
        <select
          {...control}
          value={value}
          onChange={({ target }) => isOption(target.value) && onChange(target.value)}
        >
          {Object.entries<string>(options).map(([option, label]) => (
            <option key={option} value={option}>
              {label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}
