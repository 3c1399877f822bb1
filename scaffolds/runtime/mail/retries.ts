import { describePause, type Pause } from "./breaker.js";
import type { Adapter, Outcome } from "./message.js";
import type { Send } from "./send-record.js";

// When a send is retried. `decideRetry` turns the provider's answer into a result and, for a retry, a time.
// It doesn't wait. A run sleeps until that time (engine/execute-run.ts), and so does a row of the CLI's campaigns.
// `sendEmail` keeps its own count and a shorter limit (send-now.ts). Each then calls `trySend` (pipeline.ts) again.

const HOUR_MS = 3_600_000;
/** In an outage, attempts beyond this aren't counted. A mail is then tried every two to four minutes until it ends. */
const ATTEMPTS_IN_OUTAGE = 9;
/** The mail that got the error waits a little longer than the others, so the next probe is a different mail. */
const AFTER_THE_OTHERS_MS = 1_000;

/** With the backoff, about four hours. */
export const MAX_ATTEMPTS = 17;
/** Starts the stored reason of a send that ran out of attempts, so it must not change. */
export const GAVE_UP = "gave up after";

export interface RetryPolicy {
  maxAttempts: number;
  baseDelayMs: number;
}

export const DEFAULT_RETRIES: RetryPolicy = { maxAttempts: MAX_ATTEMPTS, baseDelayMs: 1_000 };

/** The result of `trySend`. */
export type Delivery =
  | { status: "sent"; messageId?: string | undefined }
  | { status: "failed" | "unknown" | "skipped" | "expired"; reason: string }
  /** Try again at `until`. `pause` comes from the circuit breaker, and `put-off` from the frequency cap. */
  | {
      status: "retry" | "pause" | "put-off";
      reason: string;
      until: number;
      inDoubt?: boolean | undefined;
      retryAfterMs?: number | undefined;
    }
  /** The record changed after it was read, or another process is sending this mail. */
  | { status: "busy" };

/** Doubles from about a second to an hour, with jitter. The adapter's `retryAfterMs` is added, up to a day. */
export function backoffMs(attempts: number, retryAfterMs = 0, baseDelayMs = 1_000): number {
  const ceiling = Math.min(baseDelayMs * 2 ** (attempts - 1), HOUR_MS);
  return Math.ceil(Math.min(retryAfterMs, 24 * HOUR_MS) + ceiling * (0.5 + Math.random() / 2));
}

/** How long a send in doubt can be repeated safely: the life of the provider's idempotency key, less a margin. */
export function repeatWindowMs({ idempotencyWindowMs }: Pick<Adapter, "idempotencyWindowMs">): number {
  return Math.floor(idempotencyWindowMs * 0.95);
}

interface Attempt {
  /** As it was recorded before the provider was asked. */
  send: Send;
  /** The body, if the record may store it. */
  body: Send["message"];
  outcome: Outcome;
  /** An earlier attempt got no answer. */
  wasInDoubt: boolean;
  /** Set while the circuit breaker is open. */
  pause: Pause | undefined;
  /** The provider has accepted other mail since this one's previous attempt. */
  othersAccepted: boolean;
  callerWaits: boolean;
}

/** Whether the provider may be at fault rather than the mail. An outage must not make a mail fail. */
function mayBeOutage({ outcome, othersAccepted, callerWaits }: Attempt): boolean {
  return callerWaits || (!othersAccepted && (outcome.status !== "retry" || outcome.about === "provider"));
}

/** Returns the change to the send's record, and the caller's result. A send in doubt stays so until it is `sent`. */
export function decideRetry(attempt: Attempt, policy: RetryPolicy, at: number): [Partial<Send>, Delivery] {
  const { send, outcome, pause, callerWaits } = attempt;
  if (outcome.status === "sent")
    return [{ status: "sent", messageId: outcome.messageId, message: undefined }, outcome];
  const { reason } = outcome;
  const inDoubt = attempt.wasInDoubt || outcome.status === "unknown";
  const status = inDoubt ? "unknown" : "retry";
  // A pause may be fixed by changing the sender. So a mail that certainly wasn't sent is rendered again.
  const message = outcome.status === "pause" && !inDoubt ? undefined : attempt.body;
  const retryAfterMs = outcome.status === "retry" ? outcome.retryAfterMs : 0;

  const paused =
    outcome.status === "pause" ? !outcome.unproven || callerWaits || pause : !callerWaits && pause;
  // A spared attempt doesn't count towards `maxAttempts`.
  const spared = paused || (mayBeOutage(attempt) && send.attempts > ATTEMPTS_IN_OUTAGE);
  const attempts = spared ? send.attempts - 1 : send.attempts;
  const until = paused
    ? Math.max(pause?.until ?? at, at + (retryAfterMs ?? 0)) + AFTER_THE_OTHERS_MS
    : at + backoffMs(attempts, retryAfterMs, policy.baseDelayMs);

  const refused =
    outcome.status === "failed" || (outcome.status === "pause" && !paused && attempt.othersAccepted);
  const mayRepeat = !inDoubt || until < send.repeatUntil;
  if (!refused && mayRepeat && (paused || attempts < policy.maxAttempts)) {
    const why = paused ? describePause(outcome) : reason;
    return [
      { status, reason: why, message, attempts },
      { status: paused ? "pause" : "retry", reason: why, until, inDoubt, retryAfterMs },
    ];
  }
  if (inDoubt) {
    return [
      { status, reason, message: send.repeatUntil > 0 ? message : undefined, repeatUntil: 0 },
      { status: "unknown", reason },
    ];
  }
  const why = refused ? reason : `${GAVE_UP} ${attempts} attempts: ${reason}`;
  return [
    { status: "failed", reason: why, message: undefined },
    { status: "failed", reason: why },
  ];
}
