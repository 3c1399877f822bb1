import { createPublicKey, createVerify, type KeyObject } from "node:crypto";
import { parseJson } from "../http/body.js";
import { HttpError } from "../http/reply.js";
import { requireRecent, unsigned } from "../http/webhook.js";
import { addressKey } from "../mail/address.js";
import { readPath } from "../mail/data.js";
import type { WebhookCall, WebhookEvent, WebhookReader } from "../mail/message.js";
import { decodeSendTag, SEND_TAG } from "../mail/send-tag.js";
import { textAt } from "../providers/support/webhook.js";

const SETTING = "SENDGRID_WEBHOOK_PUBLIC_KEY";

// SendGrid repeats a call for 24 hours. Within that time, an event's id makes a replay harmless.
const TOLERANCE_MS = 25 * 60 * 60 * 1000;

const TYPES = new Map<unknown, WebhookEvent["type"]>([
  ["delivered", "delivered"],
  ["open", "opened"],
  ["click", "clicked"],
  ["bounce", "bounced"],
  ["spamreport", "complained"],
  ["dropped", "failed"],
]);

export const webhook: WebhookReader = {
  setting: SETTING,
  async read(call) {
    verify(call);
    return [parseJson(call.body)].flat().flatMap((event) => toEvent(event, call.now) ?? []);
  },
};

function verify({ body, headers, secret, now }: WebhookCall): void {
  const timestamp = headers.get("x-twilio-email-event-webhook-timestamp") ?? "";
  const signature = headers.get("x-twilio-email-event-webhook-signature") ?? "";
  const verifier = createVerify("sha256").update(timestamp).update(body);
  if (!verifier.verify(publicKey(secret), signature, "base64")) throw unsigned();
  requireRecent(Number(timestamp) * 1000, now, TOLERANCE_MS);
}

/** Takes the key as SendGrid shows it, or as PEM. */
function publicKey(text: string): KeyObject {
  try {
    const key = Buffer.from(text.replace(/-----[A-Z ]+-----|\\n/g, ""), "base64");
    return createPublicKey({ key, format: "der", type: "spki" });
  } catch {
    throw new HttpError(503, "route_closed", `This route is closed until ${SETTING} holds a public key.`);
  }
}

function toEvent(event: unknown, now: number): WebhookEvent | undefined {
  const type = TYPES.get(readPath(event, "event"));
  const id = textAt(event, "sg_event_id");
  const to = textAt(event, "email");
  // A block is about the sender or the content, and says nothing of the address.
  if (!type || !id || !to || textAt(event, "type") === "blocked") return undefined;
  return {
    id,
    type,
    to: addressKey(to),
    at: Number(readPath(event, "timestamp")) * 1000 || now,
    sendId: decodeSendTag(textAt(event, SEND_TAG)),
    // The part before the first dot is the id that the send was answered with.
    messageId: textAt(event, "sg_message_id")?.split(".")[0],
    url: textAt(event, "url"),
    reason: type === "failed" ? textAt(event, "reason") : undefined,
  };
}
