import type { ReactElement } from "react";
import { parseJson } from "../../../core/host/json.js";
import { type Data, isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { Field, type FieldProps } from "./field.js";
import { useTyped } from "./use-typed.js";

interface JsonFieldProps extends FieldProps {
  value: Data | undefined;
  placeholder?: string;
  maxRows?: number;
  onChange(value: Data | undefined): void;
}

const show = (value: Data | undefined): string => (value ? JSON.stringify(value, null, 2) : "");

function read(text: string): { value?: Data; fault?: string } {
  if (text.trim() === "") return {};
  try {
    const value = parseJson(text, "This");
    return isRecord(value) ? { value } : { fault: "This must be a JSON object, in { }" };
  } catch (error) {
    return { fault: error instanceof Error ? error.message.replace(/\.$/, "") : "This is not JSON" };
  }
}

export function JsonField({
  value,
  placeholder,
  maxRows = 10,
  onChange,
  ...field
}: JsonFieldProps): ReactElement {
  const [text, type] = useTyped(show(value));
  const { fault } = read(text);
  function change(typed: string): void {
    const next = read(typed);
    type(typed, show(next.fault ? value : next.value));
    if (!next.fault) onChange(next.value);
  }
  const hint = "The last valid version is in use.";
  return (
    <Field {...field} findings={fault ? [{ severity: "error", message: fault, hint }] : field.findings}>
      {(control) => (
        <textarea
          {...control}
          className="mono"
          value={text}
          placeholder={placeholder}
          rows={Math.min(maxRows, Math.max(2, text.split("\n").length))}
          wrap="off"
          spellCheck={false}
          onChange={(event) => change(event.target.value)}
        />
      )}
    </Field>
  );
}
