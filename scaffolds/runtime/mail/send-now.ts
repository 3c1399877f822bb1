import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { backoffMs, type Delivery } from "./attempts.js";
import { EmailError } from "./errors.js";
import type { Message } from "./message.js";
import { type Pipeline, type SendRequest, type Transport, trySend } from "./pipeline.js";
import { createMemoryRecord } from "./send-record.js";
import { PRIORITY } from "./throttle.js";

const ATTEMPTS = 3;
const MAX_RETRY_WAIT_MS = 5_000;
const POLL_MS = 100;
const POLLS = 250;

const HINTS = {
  retry: "It was not sent. Try again later, or use queueEmail, which does that for you.",
  failed: "It was not sent. Correct the address or the message.",
  pause: "It was not sent, and no mail will be until the provider's account or settings are put right.",
  unknown: "It may have been sent. Look in the provider's log before you send it again.",
};

export interface Sent {
  messageId?: string | undefined;
}

type DirectMail = Pick<SendRequest, "id" | "address" | "template" | "compose" | "keepBody" | "attachments">;
type Settled = Exclude<Delivery, { status: "busy" }>;

/** Waits for a call with the same key that is under way, here or in another process. */
async function takeTurn(pipeline: Pipeline, request: SendRequest): Promise<Settled> {
  for (let polls = 0; polls < POLLS; polls++) {
    const result = await trySend(pipeline, request);
    if (result.status !== "busy") return result;
    await sleep(POLL_MS);
  }
  return { status: "unknown", reason: "another call with this idempotencyKey has had no answer yet" };
}

function errorFor(result: Exclude<Settled, { status: "sent" }>): EmailError {
  const { status, reason } = result;
  if (status === "skipped") {
    const hint = 'If the address works again, call unsuppress(address, { reason: "bounced" }).';
    return new EmailError("send_suppressed", `Not sent: ${reason}.`, hint, { outcome: "suppressed" });
  }
  // Direct mail has no cap and no expiry.
  const known = status === "put-off" || status === "expired" ? "failed" : status;
  const outcome = "inDoubt" in result && result.inDoubt ? "unknown" : known;
  return new EmailError(`send_${outcome}`, `The send ended as "${outcome}": ${reason}`, HINTS[outcome], {
    outcome,
  });
}

/** Tries a few times, for a caller who is waiting. Any outcome but `sent` becomes an error, `send_<outcome>`. */
export async function sendNow(pipeline: Pipeline, mail: DirectMail): Promise<Sent> {
  let composed: Message | undefined;
  async function compose(): Promise<Message> {
    composed ??= await mail.compose();
    // A body that no record keeps is repeated from here, under one key.
    return mail.keepBody === "never" ? { ...composed, sendId: mail.id } : composed;
  }
  const request = { ...mail, compose, marketing: false, priority: PRIORITY.direct, callerWaits: true };

  for (let attempts = 1; ; attempts++) {
    const result = await takeTurn(pipeline, request);
    if (result.status === "sent") return { messageId: result.messageId };
    const waitMs =
      result.status === "retry" ? backoffMs(attempts, result.retryAfterMs) : Number.POSITIVE_INFINITY;
    if (attempts === ATTEMPTS || waitMs > MAX_RETRY_WAIT_MS) throw errorFor(result);
    await sleep(waitMs);
  }
}

/** Sends one mail now, with a record that lasts only for the call. */
export function sendUnrecorded(mailer: Transport, message: Message): Promise<Sent> {
  const pipeline = { mailer, store: createMemoryRecord(), report: { error: () => {} }, now: Date.now };
  const mail = { id: randomUUID(), address: message.to, template: "", compose: async () => message };
  return sendNow(pipeline, { ...mail, keepBody: "never" });
}
