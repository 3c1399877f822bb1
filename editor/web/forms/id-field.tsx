import { type ReactElement, useState } from "react";
import { TextField } from "./text-field.js";

interface IdFieldProps {
  id: string;
  taken: string[];
  help: string;
  onChange(id: string): void;
}

/** Other things refer to an id, so it changes only once the typing is done. */
export function IdField({ id, taken, help, onChange }: IdFieldProps): ReactElement {
  const [typed, setTyped] = useState<string>();
  const next = typed?.trim() ?? id;
  const clash = next !== id && taken.includes(next) && "This id is already in use";
  const message = clash || ((next === "" || next.length > 200) && "An id has 1 to 200 characters");
  function commit(): void {
    if (!message && next !== id) onChange(next);
    setTyped(undefined);
  }
  return (
    <TextField
      label="ID"
      code
      value={typed ?? id}
      help={help}
      findings={message ? [{ severity: "error", message, hint: "" }] : []}
      onChange={setTyped}
      onBlur={commit}
    />
  );
}
