export interface Finding {
  /** An error is mail that won't go, or goes broken. */
  severity: "error" | "warning";
  code: string;
  /** From the host's root. */
  file: string;
  line?: number | undefined;
  message: string;
  hint: string;
}

/** What a mail rule finds, before it is traced to a line of source. */
export interface Fault extends Omit<Finding, "file" | "line"> {
  /** Text that the line at fault probably holds, the surest first. */
  clues: (string | RegExp)[];
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > 70 ? `${text.slice(0, 69)}…` : text);
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}
