// What the providers share for sending: their settings, the timeout, and the meaning of an HTTP answer.
import type { Outcome } from "../../mail/message.js";

const MAX_RETRY_AFTER_MS = 60 * 60 * 1000;

/** Throws for a value that is not an http or https URL. */
export function readBaseUrl(name: string, value: string | undefined): string | undefined {
  if (!value) return undefined;
  if (!/^https?:\/\//.test(value) || !URL.canParse(value))
    throw new Error(`${name} must be an http or https URL.`);
  return value.replace(/\/+$/, "");
}

/** Throws for a key that no HTTP header can carry, such as one pasted with a line break inside. */
export function readApiKey(name: string, value: string | undefined): string {
  const key = value?.trim() ?? "";
  if (!/^[!-~]+$/.test(key)) throw new Error(`${name} must not contain spaces or non-ASCII characters.`);
  return key;
}

/** Unlike `AbortSignal.timeout`, this timer keeps the process alive until the attempt is over. */
export async function withDeadline<T>(ms: number, attempt: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(new Error(`timed out after ${ms} ms`)), ms);
  try {
    return await attempt(controller.signal);
  } finally {
    clearTimeout(timer);
  }
}

/** What an HTTP error means, once a provider's own special cases are ruled out. */
export function statusOutcome(status: number, reason: string, retryAfterMs?: number): Outcome {
  // A gateway sends these when it has forwarded the request and got no answer. 520 and 524 are Cloudflare's.
  if ([502, 504, 520, 524].includes(status) || status < 300) return { status: "unknown", reason };
  if (status === 408 || status === 429 || status >= 500) {
    return { status: "retry", about: "provider", reason, retryAfterMs };
  }
  if (status === 401) return { status: "pause", cause: "credentials", reason };
  // A redirect, a 404 or a 405 means that the base URL is wrong, so every mail would fail.
  if (status < 400 || [402, 403, 404, 405, 407].includes(status)) {
    return { status: "pause", cause: "account", reason };
  }
  return { status: "failed", reason };
}

/** Pass `mayHaveLeft: false` only if it is certain that no request left. The mail is then sent again. */
export function noAnswer(provider: string, mayHaveLeft: boolean, detail: string): Outcome {
  return mayHaveLeft
    ? { status: "unknown", reason: `${provider} gave no answer, so the mail may have gone: ${detail}` }
    : { status: "retry", about: "provider", reason: `The mail did not reach ${provider}: ${detail}` };
}

/** Reads a wait that a provider asks for, such as Retry-After, and limits it to an hour. */
export function waitMs(seconds: unknown): number | undefined {
  const ms = Number(seconds ?? Number.NaN) * 1000;
  return Number.isNaN(ms) ? undefined : Math.min(Math.max(Math.ceil(ms), 0), MAX_RETRY_AFTER_MS);
}
