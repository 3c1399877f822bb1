import { type ReactElement, type ReactNode, useId } from "react";
import type { Finding } from "../state/problems.js";

export interface FieldProps {
  label: string;
  help?: ReactNode;
  findings?: Pick<Finding, "severity" | "message" | "hint">[];
}

export interface ControlProps {
  id: string;
  "aria-describedby": string;
  "aria-invalid": boolean;
}

export function Field({
  label,
  help,
  findings: [finding] = [],
  children,
}: FieldProps & { children(control: ControlProps): ReactNode }): ReactElement {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, "aria-describedby": `${id}-note`, "aria-invalid": finding?.severity === "error" })}
      <p id={`${id}-note`} className={`note ${finding?.severity ?? ""}`}>
        {finding ? `${finding.message}. ${finding.hint}` : help}
      </p>
    </div>
  );
}
