import type { ReactElement } from "react";
import { TextField, type TextFieldProps } from "./text-field.js";
import { useTyped } from "./use-typed.js";

export interface Format<Value> {
  parse(text: string): Value;
  show(value: Value): string;
}

export const LIST: Format<string[]> = {
  parse: (text) => (text.match(/(?:"[^"]*"|[^,])+/g) ?? []).map((item) => item.trim()).filter(Boolean),
  show: (items) => items.join(", "),
};

interface ParsedFieldProps<Value> extends Omit<TextFieldProps, "value" | "onChange"> {
  value: Value;
  format: Format<Value>;
  onChange(value: Value): void;
}

export function ParsedField<Value>({
  value,
  format,
  onChange,
  ...field
}: ParsedFieldProps<Value>): ReactElement {
  const [text, type] = useTyped(format.show(value));
  function change(typed: string): void {
    const next = format.parse(typed);
    type(typed, format.show(next));
    onChange(next);
  }
  return <TextField {...field} value={text} onChange={change} />;
}
