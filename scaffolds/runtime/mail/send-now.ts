import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { EmailError } from "./errors.js";
import type { Message } from "./message.js";
import { type Optional, withDefaults } from "./options.js";
import { type Pipeline, type SendRequest, type Transport, trySend } from "./pipeline.js";
import { backoffMs, type Delivery } from "./retries.js";
import { createMemoryRecord } from "./send-record.js";
import { PRIORITY } from "./throttle.js";

export interface DirectRetries {
  /** Counts the first attempt. Default: 3. */
  maxAttempts: number;
  /** It gives up if the next attempt is further away than this. Default: 5,000. */
  maxWaitMs: number;
}

export interface DirectTransport extends Transport {
  sendEmailRetries?: Optional<DirectRetries> | undefined;
}

const DIRECT_RETRIES: DirectRetries = { maxAttempts: 3, maxWaitMs: 5_000 };
const BUSY_POLL_MS = 100;
const MAX_BUSY_POLLS = 250;

const SEND_ERROR_HINTS = {
  retry: "It was not sent. Try again later, or use queueEmail, which does that for you.",
  failed: "It was not sent. Correct the address or the message.",
  pause: "It was not sent. No mail can be sent until you fix the provider's account or settings.",
  unknown: "It may have been sent. Look in the provider's log before you send it again.",
};

export interface Sent {
  messageId?: string | undefined;
}

type DirectMail = Pick<SendRequest, "id" | "address" | "template" | "compose" | "keepBody" | "attachments">;
type FinalDelivery = Exclude<Delivery, { status: "busy" }>;

/** While another call with the same key is in flight, in any process, this waits for its result. */
async function trySendWhenFree(pipeline: Pipeline, request: SendRequest): Promise<FinalDelivery> {
  for (let polls = 0; polls < MAX_BUSY_POLLS; polls++) {
    const result = await trySend(pipeline, request);
    if (result.status !== "busy") return result;
    await sleep(BUSY_POLL_MS);
  }
  return { status: "unknown", reason: "another call with this idempotencyKey has had no answer yet" };
}

function toSendError(result: Exclude<FinalDelivery, { status: "sent" }>): EmailError {
  const { status, reason } = result;
  if (status === "skipped") {
    const hint = 'If the address works again, call unsuppress(address, { reason: "bounced" }).';
    return new EmailError("send_suppressed", `Not sent: ${reason}.`, hint, { outcome: "suppressed" });
  }
  // Neither can happen here: direct mail has no frequency cap and no expiry.
  const known = status === "put-off" || status === "expired" ? "failed" : status;
  const outcome = "inDoubt" in result && result.inDoubt ? "unknown" : known;
  return new EmailError(
    `send_${outcome}`,
    `The send ended as "${outcome}": ${reason}`,
    SEND_ERROR_HINTS[outcome],
    {
      outcome,
    },
  );
}

/** Sends while the caller waits, with a few retries. Unless the mail is sent, it throws `send_<outcome>`. */
export async function sendNow(
  pipeline: Pipeline & { mailer: DirectTransport },
  mail: DirectMail,
): Promise<Sent> {
  const { maxAttempts, maxWaitMs } = withDefaults(DIRECT_RETRIES, pipeline.mailer.sendEmailRetries);
  let composed: Message | undefined;
  async function compose(): Promise<Message> {
    composed ??= await mail.compose();
    // The record doesn't store this body, so each retry gets the same body and idempotency key from here.
    return mail.keepBody === "never" ? { ...composed, sendId: mail.id } : composed;
  }
  const request = { ...mail, compose, marketing: false, priority: PRIORITY.direct, callerWaits: true };

  for (let attempts = 1; ; attempts++) {
    const result = await trySendWhenFree(pipeline, request);
    if (result.status === "sent") return { messageId: result.messageId };
    const waitMs =
      result.status === "retry" ? backoffMs(attempts, result.retryAfterMs) : Number.POSITIVE_INFINITY;
    if (attempts === maxAttempts || waitMs > maxWaitMs) throw toSendError(result);
    await sleep(waitMs);
  }
}

/** Sends one mail without a database. Its record is in memory, and ends with the call. */
export function sendUnrecorded(mailer: DirectTransport, message: Message): Promise<Sent> {
  const pipeline = { mailer, store: createMemoryRecord(), report: { error: () => {} }, now: Date.now };
  const mail = { id: randomUUID(), address: message.to, template: "", compose: async () => message };
  return sendNow(pipeline, { ...mail, keepBody: "never" });
}
