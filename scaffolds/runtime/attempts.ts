import { setTimeout as sleep } from "node:timers/promises";
import { EmailError } from "./errors.js";

const HOUR_MS = 3_600_000;
const ATTEMPTS_WHILE_CALLER_WAITS = 3;
const LONGEST_WAIT_IN_CALL_MS = 5_000;

const HINTS = {
  retry: "It was not sent. Try again later.",
  failed: "It was not sent. Correct the address or the message.",
  pause: "It was not sent, and no mail will be until the provider's account or settings are put right.",
  unknown: "It may have been sent. Look in the provider's log before you send it again.",
};

export interface Sent {
  messageId?: string | undefined;
}

type Answer =
  | ({ status: "sent" } & Sent)
  | { status: keyof typeof HINTS; reason: string; againInMs?: number | undefined };

/** Doubles from about a second to an hour, with jitter. The provider's own figure is the least, up to a day. */
export function backoffMs(attempts: number, retryAfterMs = 0): number {
  const ceiling = Math.min(1000 * 2 ** (attempts - 1), HOUR_MS);
  return Math.ceil(Math.min(retryAfterMs, 24 * HOUR_MS) + ceiling * (0.5 + Math.random() / 2));
}

/** Tries a few times, for a caller who is waiting. Any outcome but `sent` becomes an error, `send_<outcome>`. */
export async function sendOrThrow(attempt: () => Promise<Answer>): Promise<Sent> {
  for (let attempts = 1; ; attempts++) {
    const outcome = await attempt();
    if (outcome.status === "sent") return { messageId: outcome.messageId };
    const { status, reason, againInMs = Number.POSITIVE_INFINITY } = outcome;
    if (attempts === ATTEMPTS_WHILE_CALLER_WAITS || againInMs > LONGEST_WAIT_IN_CALL_MS) {
      throw new EmailError(`send_${status}`, `The send ended as "${status}": ${reason}`, HINTS[status], {
        outcome: status,
      });
    }
    await sleep(againInMs);
  }
}
