import { describePause, type Pause } from "./breaker.js";
import type { Outcome } from "./message.js";
import type { Send } from "./send-record.js";

const HOUR_MS = 3_600_000;
/** In an outage the count stops here, so a mail is tried every two to four minutes for as long as it lasts. */
const ATTEMPTS_IN_OUTAGE = 9;
/** A mail that met the error waits a little longer than the rest, so that the next probe is another one. */
const AFTER_THE_OTHERS_MS = 1_000;

/** With the backoff, about four hours. */
export const MAX_ATTEMPTS = 17;
export const GAVE_UP = "gave up after";

export interface RetryPolicy {
  maxAttempts: number;
  baseDelayMs: number;
}

export const DEFAULT_RETRIES: RetryPolicy = { maxAttempts: MAX_ATTEMPTS, baseDelayMs: 1_000 };

/** What came of a mail's turn in the pipeline. */
export type Delivery =
  | { status: "sent"; messageId?: string | undefined }
  | { status: "failed" | "unknown" | "skipped" | "expired"; reason: string }
  /** Not yet: ask again at `until`. `put-off` is the frequency cap. */
  | {
      status: "retry" | "pause" | "put-off";
      reason: string;
      until: number;
      inDoubt?: boolean | undefined;
      retryAfterMs?: number | undefined;
    }
  /** Something changed since the record was read, or another process has this send in hand. */
  | { status: "busy" };

/** Doubles from about a second to an hour, with jitter. The provider's own figure is the least, up to a day. */
export function backoffMs(attempts: number, retryAfterMs = 0, baseDelayMs = 1_000): number {
  const ceiling = Math.min(baseDelayMs * 2 ** (attempts - 1), HOUR_MS);
  return Math.ceil(Math.min(retryAfterMs, 24 * HOUR_MS) + ceiling * (0.5 + Math.random() / 2));
}

export interface Attempt {
  /** As it was recorded before the provider was asked. */
  send: Send;
  /** What the record may keep of the mail. */
  body: Send["message"];
  outcome: Outcome;
  wasInDoubt: boolean;
  /** Given while the circuit breaker is open. */
  pause: Pause | undefined;
  /** The provider has accepted other mail since this one's previous attempt. */
  othersWent: boolean;
  callerWaits: boolean;
}

/** Whether the error may be the provider's own, so that the mail must not fail for it. */
function mayBeOutage({ outcome, othersWent, callerWaits }: Attempt): boolean {
  return callerWaits || (!othersWent && (outcome.status !== "retry" || outcome.about === "provider"));
}

/** What an answer means for the record and the caller. Once an attempt is in doubt, only `sent` clears it. */
export function conclude(attempt: Attempt, policy: RetryPolicy, at: number): [Partial<Send>, Delivery] {
  const { send, outcome, pause, callerWaits } = attempt;
  if (outcome.status === "sent")
    return [{ status: "sent", messageId: outcome.messageId, message: undefined }, outcome];
  const { reason } = outcome;
  const inDoubt = attempt.wasInDoubt || outcome.status === "unknown";
  const status = inDoubt ? "unknown" : "retry";
  // The cure for a pause may be another sender, so a mail that surely stayed here is composed afresh.
  const message = outcome.status === "pause" && !inDoubt ? undefined : attempt.body;
  const retryAfterMs = outcome.status === "retry" ? outcome.retryAfterMs : 0;

  const paused =
    outcome.status === "pause" ? !outcome.unproven || callerWaits || pause : !callerWaits && pause;
  const spared = paused || (mayBeOutage(attempt) && send.attempts > ATTEMPTS_IN_OUTAGE);
  const attempts = spared ? send.attempts - 1 : send.attempts;
  const until = paused
    ? Math.max(pause?.until ?? at, at + (retryAfterMs ?? 0)) + AFTER_THE_OTHERS_MS
    : at + backoffMs(attempts, retryAfterMs, policy.baseDelayMs);

  const refused =
    outcome.status === "failed" || (outcome.status === "pause" && !paused && attempt.othersWent);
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
