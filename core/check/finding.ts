export interface Finding {
  /** `error` means that mail won't be sent, or will be broken. */
  severity: "error" | "warning";
  code: string;
  /** From the host's root. */
  file: string;
  line?: number | undefined;
  message: string;
  hint: string;
}

/** A mail rule's finding, before it is traced to a line of source. */
export interface RawFinding extends Omit<Finding, "file" | "line"> {
  /** Text that the faulty line probably holds, most specific first. */
  clues: (string | RegExp)[];
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > 70 ? `${text.slice(0, 69)}…` : text);
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}
