import { type ReactElement, useId } from "react";
import { Field, type FieldProps } from "./field.js";

export interface TextFieldProps extends FieldProps {
  value: string | undefined;
  placeholder?: string | undefined;
  type?: "text" | "email" | "datetime-local";
  /** A name from the code, such as an event or a path. */
  code?: boolean;
  suggestions?: string[];
  onChange(value: string): void;
  onBlur?(): void;
}

export function TextField({
  value = "",
  placeholder,
  type = "text",
  code,
  suggestions,
  onChange,
  onBlur,
  ...field
}: TextFieldProps): ReactElement {
  const list = useId();
  return (
    <Field {...field}>
      {(control) => (
        <>
          <input
            {...control}
            type={type}
            className={code ? "mono" : undefined}
            value={value}
            placeholder={placeholder}
            list={suggestions && list}
            autoComplete="off"
            spellCheck={!code}
            onChange={(event) => onChange(event.target.value)}
            onBlur={onBlur}
            onKeyDown={({ key }) => key === "Enter" && onBlur?.()}
          />
          {suggestions && (
            <datalist id={list}>
              {suggestions.map((text) => (
                <option key={text} value={text} />
              ))}
            </datalist>
          )}
        </>
      )}
    </Field>
  );
}
