import type { Outcome } from "../../mail/message.js";

const MAX_RETRY_AFTER_MS = 60 * 60 * 1000;

/** What an HTTP error means, once a provider's own special cases are ruled out. */
export function statusOutcome(status: number, reason: string, retryAfterMs?: number): Outcome {
  // A gateway says these when it has passed the request on and heard nothing back. 52x is Cloudflare's.
  if ([502, 504, 520, 524].includes(status) || status < 300) return { status: "unknown", reason };
  if (status === 408 || status === 429 || status >= 500) {
    return { status: "retry", about: "provider", reason, retryAfterMs };
  }
  if (status === 401) return { status: "pause", cause: "credentials", reason };
  // A redirect, a 404 or a 405 means a wrong base URL, which no message can help.
  if (status < 400 || [402, 403, 404, 405, 407].includes(status)) {
    return { status: "pause", cause: "account", reason };
  }
  return { status: "failed", reason };
}

export function noAnswer(provider: string, mayHaveLeft: boolean, detail: string): Outcome {
  return mayHaveLeft
    ? { status: "unknown", reason: `${provider} gave no answer, so the mail may have gone: ${detail}` }
    : { status: "retry", about: "provider", reason: `The mail did not reach ${provider}: ${detail}` };
}

/** A wait that a provider asks for, kept between nothing and an hour. */
export function waitMs(seconds: unknown): number | undefined {
  const ms = Number(seconds ?? Number.NaN) * 1000;
  return Number.isNaN(ms) ? undefined : Math.min(Math.max(Math.ceil(ms), 0), MAX_RETRY_AFTER_MS);
}
