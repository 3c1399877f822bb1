/** A failure that a person can act on: `message` names the cause and `hint` the fix. */
export class EmailError extends Error {
  override readonly name = "EmailError";
  readonly code: string;
  readonly hint: string;
  readonly details: Record<string, unknown>;

  constructor(code: string, message: string, hint: string, details: Record<string, unknown> = {}) {
    super(message);
    this.code = code;
    this.hint = hint;
    this.details = details;
    // An uncaught error prints only its stack, so the fix has to be in there too.
    this.stack = (this.stack ?? message).replace(message, () => `${message}\n${hint}`);
  }
}

/** By name, because a bundler can leave two copies of the class in one process. */
export function isEmailError(error: unknown): error is EmailError {
  return error instanceof Error && error.name === "EmailError";
}

export function messageOf(error: unknown): string {
  if (isEmailError(error)) return `${error.message} ${error.hint}`;
  return error instanceof Error ? error.message : String(error);
}
