import type { ReactElement } from "react";
import type { Finding } from "../state/problems.js";
import { Notice } from "../ui/notice.js";

/** Problems at keys that no field shows, such as a misspelt one. */
export function OtherFindings({ findings, known }: { findings: Finding[]; known: string[] }): ReactElement {
  const others = findings.filter(({ field }) => !known.includes(field.replace(/\[.*/, "")));
  return (
    <>
      {others.map(({ field, severity, message, hint }) => (
        <Notice key={field + message} tone={severity}>
          Correct <code>{field}</code> in the file: {message}. {hint}
        </Notice>
      ))}
    </>
  );
}
