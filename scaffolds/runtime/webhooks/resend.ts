import { createHmac } from "node:crypto";
import { parseJson } from "../http/body.js";
import { sameSecret } from "../http/guard.js";
import { requireRecent, unsigned } from "../http/webhook.js";
import { addressKey } from "../mail/address.js";
import { readPath } from "../mail/data.js";
import type { WebhookCall, WebhookEvent, WebhookReader } from "../mail/message.js";
import { decodeSendTag, SEND_TAG } from "../mail/send-tag.js";
import { listAt, textAt, timeAt } from "../providers/support/webhook.js";

const TOLERANCE_MS = 5 * 60 * 1000;

const TYPES = new Map<unknown, WebhookEvent["type"]>([
  ["email.delivered", "delivered"],
  ["email.opened", "opened"],
  ["email.clicked", "clicked"],
  ["email.bounced", "bounced"],
  ["email.complained", "complained"],
  ["email.failed", "failed"],
  ["email.suppressed", "failed"],
]);

export const webhook: WebhookReader = {
  setting: "RESEND_WEBHOOK_SECRET",
  async read(call) {
    const id = verify(call);
    const event = parseJson(call.body);
    const type = TYPES.get(readPath(event, "type"));
    const to = textAt(event, "data.to.0");
    if (!type || !to) return [];
    if (type === "bounced" && textAt(event, "data.bounce.type") !== "Permanent") return [];
    // Resend sends an event for each recipient. One that names several can't say whom to suppress.
    if (listAt(event, "data.to").length > 1 && (type === "bounced" || type === "complained")) return [];
    return [
      {
        id,
        type,
        to: addressKey(to),
        at: timeAt(event, "created_at") ?? call.now,
        sendId: decodeSendTag(tag(event, SEND_TAG)),
        messageId: textAt(event, "data.email_id"),
        url: textAt(event, "data.click.link"),
        reason: textAt(event, "data.failed.reason") ?? textAt(event, "data.suppressed.message"),
      },
    ];
  },
};

/** Standard Webhooks. Returns the call's id, which a repeat keeps. */
function verify({ body, headers, secret, now }: WebhookCall): string {
  const header = (name: string): string =>
    headers.get(`svix-${name}`) ?? headers.get(`webhook-${name}`) ?? "";
  const key = Buffer.from(secret.replace(/^whsec_/, ""), "base64");
  const hmac = createHmac("sha256", key).update(`${header("id")}.${header("timestamp")}.`);
  const expected = `v1,${hmac.update(body).digest("base64")}`;
  // There are several while a secret is being replaced.
  const signatures = header("signature").split(" ");
  if (key.length === 0 || !signatures.some((signature) => sameSecret(signature, expected))) throw unsigned();
  requireRecent(Number(header("timestamp")) * 1000, now, TOLERANCE_MS);
  return header("id");
}

/** Tags come as an object, or as the list that was sent. */
function tag(event: unknown, name: string): string | undefined {
  const listed = listAt(event, "data.tags").find((item) => textAt(item, "name") === name);
  return textAt(event, `data.tags.${name}`) ?? textAt(listed, "value");
}
