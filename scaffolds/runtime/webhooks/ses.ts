import { addressKey } from "../mail/address.js";
import type { WebhookEvent, WebhookReader } from "../mail/message.js";
import { decodeSendTag, SEND_TAG } from "../mail/send-tag.js";
import { readSns } from "../providers/support/sns.js";
import { listAt, textAt, timeAt } from "../providers/support/webhook.js";

/** For each kind, the list that names its recipients. An open or a click names none of its own. */
const KINDS = new Map<string, { type: WebhookEvent["type"]; recipients: string }>([
  ["delivery", { type: "delivered", recipients: "delivery.recipients" }],
  ["open", { type: "opened", recipients: "mail.destination" }],
  ["click", { type: "clicked", recipients: "mail.destination" }],
  ["bounce", { type: "bounced", recipients: "bounce.bouncedRecipients" }],
  ["complaint", { type: "complained", recipients: "complaint.complainedRecipients" }],
  ["reject", { type: "failed", recipients: "mail.destination" }],
  ["rendering failure", { type: "failed", recipients: "mail.destination" }],
]);

export const webhook: WebhookReader = {
  setting: "SES_SNS_TOPIC_ARN",
  async read(call) {
    const notification = await readSns(call);
    return notification ? toEvents(notification.id, parseEvent(notification.message), call.now) : [];
  },
};

function parseEvent(message: string): unknown {
  try {
    return JSON.parse(message);
  } catch {
    // SES tests a new destination with a plain sentence.
    return undefined;
  }
}

function toEvents(id: string, event: unknown, now: number): WebhookEvent[] {
  const name = (textAt(event, "eventType") ?? textAt(event, "notificationType") ?? "").toLowerCase();
  const kind = KINDS.get(name);
  if (!kind) return [];
  // An out-of-office reply can come as a transient bounce.
  if (name === "bounce" && textAt(event, "bounce.bounceType") !== "Permanent") return [];
  if (textAt(event, "complaint.complaintFeedbackType") === "not-spam") return [];
  const listed = listAt(event, kind.recipients);
  const recipients = kind.type === "opened" || kind.type === "clicked" ? listed.slice(0, 1) : listed;
  return recipients
    .flatMap((recipient) =>
      typeof recipient === "string" ? recipient : (textAt(recipient, "emailAddress") ?? []),
    )
    .map((to, index) => ({
      id: `${id}:${index}`,
      type: kind.type,
      to: addressKey(to),
      at: timeAt(event, `${name}.timestamp`) ?? now,
      sendId: decodeSendTag(textAt(event, `mail.tags.${SEND_TAG}.0`)),
      messageId: textAt(event, "mail.messageId"),
      url: textAt(event, "click.link"),
      reason: textAt(event, "reject.reason") ?? textAt(event, "failure.errorMessage"),
    }));
}
