import type { Env } from "./message.js";

export interface ErrorCodes {
  runtime:
    | "attachments_too_large"
    | "database_too_new"
    | "invalid_address"
    | "invalid_config"
    | "invalid_data"
    | "invalid_event"
    | "invalid_message"
    | "invalid_option"
    | "invalid_setting"
    | "invalid_wake"
    | "missing_props"
    | "missing_subject"
    | "no_audience"
    | "no_config"
    | "no_database"
    | "placeholder_template"
    | "render_failed"
    | "send_failed"
    | "send_pause"
    | "send_retry"
    | "send_suppressed"
    | "send_unknown"
    | "store_not_remote"
    | "store_unavailable"
    | "unknown_automation"
    | "unknown_template"
    | "usage"
    | "wrong_provider"
    | "wrong_store";
}

/** An app may add codes of its own. The CLI adds its list to `ErrorCodes`, and then no other code compiles. */
export type ErrorCode = ErrorCodes[keyof ErrorCodes] | ("cli" extends keyof ErrorCodes ? never : string & {});

/** A failure that a person can act on: `message` names the cause and `hint` the fix. */
export class EmailError extends Error {
  override readonly name = "EmailError";
  readonly code: ErrorCode;
  readonly hint: string;
  readonly details: Record<string, unknown>;

  constructor(code: ErrorCode, message: string, hint: string, details: Record<string, unknown> = {}) {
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

const SECRET_NAME = /KEY|SECRET|PASS|TOKEN/;
// Hiding a shorter value would garble ordinary words and status codes.
const SHORTEST_SECRET = 6;

/** Puts each secret's variable name in place of its value, since servers and SDKs quote them in errors. */
export function redact(text: string, env: Env): string {
  return Object.entries(env)
    .map(([name, value]) => ({ name, secret: value?.trim() ?? "" }))
    .filter(({ name, secret }) => SECRET_NAME.test(name) && secret.length >= SHORTEST_SECRET)
    .sort((a, b) => b.secret.length - a.secret.length)
    .reduce((clean, { name, secret }) => clean.replaceAll(secret, () => `[${name}]`), text);
}
