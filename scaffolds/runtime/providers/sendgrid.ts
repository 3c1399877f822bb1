import { createPublicKey, createVerify, type KeyObject } from "node:crypto";
import { addressKey } from "../mail/address.js";
import { readPath } from "../mail/data.js";
import { messageOf } from "../mail/errors.js";
import type { DeliveryEvent, Message, Outcome, Provider, WebhookCall } from "../mail/message.js";
import { toMailbox } from "../mail/mime.js";
import { createAgents, destroyAgents, neverConnected } from "./support/agents.js";
import { noAnswer, readApiKey, readBaseUrl, statusOutcome, waitMs, withDeadline } from "./support/sending.js";
import {
  decodeSendTag,
  encodeSendTag,
  invalidSignature,
  requireRecent,
  SEND_TAG,
  textAt,
  WebhookError,
} from "./support/webhook.js";

type Sdk = typeof import("@sendgrid/mail");
type MailService = Sdk & { client: { setDefaultRequest(options: object): void } };
type SendGridMail = Parameters<Sdk["sendMultiple"]>[0];
type SendGridResponse = Awaited<ReturnType<Sdk["send"]>>[0];

const WEBHOOK_KEY_SETTING = "SENDGRID_WEBHOOK_PUBLIC_KEY";

export const provider: Provider = {
  name: "sendgrid",
  label: "SendGrid",
  words: /\bsend ?grid\b/i,
  packages: ["@sendgrid/mail"],
  settings: [{ key: "SENDGRID_API_KEY", about: "Unset outside production, mail goes to .email/outbox" }],
  // The return path has a random name, such as em1234, and is set up together with the DKIM keys.
  dns: { dkimSelectors: ["s1", "s2"], spf: { include: "sendgrid.net" } },
  limits: { perSecond: 100, concurrency: 10 },
  idempotencyWindowMs: 0,
  sdk: {
    package: "@sendgrid/mail",
    minimum: { version: [8], alias: "sendgrid8" },
    load: () => import("@sendgrid/mail"),
  },
  missingSetting: (env) => (env.SENDGRID_API_KEY?.trim() ? undefined : "SENDGRID_API_KEY"),
  createClient(sdk, { env, timeoutMs }) {
    const agents = createAgents(timeoutMs);
    // The SDK's types leave out `client`, and TypeScript 7 can't see `MailService` in them.
    const service = new (sdk as { MailService: new () => MailService }).MailService();
    service.setApiKey(readApiKey("SENDGRID_API_KEY", env.SENDGRID_API_KEY));
    service.client.setDefaultRequest({
      ...agents,
      baseUrl: readBaseUrl("SENDGRID_BASE_URL", env.SENDGRID_BASE_URL) ?? "https://api.sendgrid.com",
      maxRedirects: 0,
      // The SDK's error class builds a RegExp from the working directory, and crashes in a folder like `c++`.
      validateStatus: () => true,
    });
    return {
      send: (message) => withDeadline(timeoutMs, (signal) => sendToSendGrid(service, message, signal)),
      close: async () => destroyAgents(agents),
    };
  },
  webhook: {
    settings: [{ key: WEBHOOK_KEY_SETTING, about: "Opens /api/automations/webhook" }],
    async read(call) {
      verifySignature(call);
      return [call.json()].flat().flatMap((event) => toDeliveryEvent(event, call.now) ?? []);
    },
  },
};

async function sendToSendGrid(service: MailService, message: Message, signal: AbortSignal): Promise<Outcome> {
  try {
    // `send` copies the defaults before its first await, so concurrent sends each keep their own signal.
    service.client.setDefaultRequest({ signal });
    const [response] = await service.send(toSendGridMail(message));
    return responseOutcome(response);
  } catch (error) {
    // Only the message is kept: the error itself holds the request, and so the API key.
    return noAnswer("SendGrid", !neverConnected(error), messageOf(signal.reason ?? error));
  }
}

function responseOutcome({ statusCode: status, headers, body }: SendGridResponse): Outcome {
  if (status < 300) return { status: "sent", messageId: headers["x-message-id"] };
  const errors = readPath(body, "errors");
  const said = Array.isArray(errors) ? errors.map((error) => readPath(error, "message")).join(" ") : "";
  const reason = `SendGrid answered ${status}: ${said || "no reason given"}`;
  if ((status === 401 || status === 403) && /credits|messaging limits/i.test(said)) {
    return { status: "pause", cause: "quota", reason };
  }
  if (status === 403 && /sender identity/i.test(said)) return { status: "pause", cause: "sender", reason };
  const reset = status === 429 ? Number(headers["x-ratelimit-reset"]) - Date.now() / 1000 : undefined;
  return statusOutcome(status, reason, waitMs(headers["retry-after"] ?? reset));
}

function toContact(text: string): { name: string; email: string } {
  const { name, address } = toMailbox(text);
  return { name, email: address };
}

function toSendGridMail(message: Message): SendGridMail {
  const { subject, html, text, cc, bcc, replyTo, headers, attachments } = message;
  const tag = encodeSendTag(message.sendId);
  return {
    from: toContact(message.from),
    subject,
    html,
    // SendGrid refuses an empty part.
    ...(text && { text }),
    personalizations: [
      {
        to: [toContact(message.to)],
        ...(cc && { cc: cc.map(toContact) }),
        ...(bcc && { bcc: bcc.map(toContact) }),
        // At the top level, the SDK would also send these as headers of its HTTP request.
        ...(headers && { headers }),
      },
    ],
    ...(replyTo && { replyTo: toContact(replyTo) }),
    ...(tag && { customArgs: { [SEND_TAG]: tag } }),
    ...(attachments && {
      attachments: attachments.map(({ filename, content, contentType }) => ({
        filename,
        content: Buffer.from(content).toString("base64"),
        disposition: "attachment",
        ...(contentType && { type: contentType }),
      })),
    }),
  };
}

// SendGrid repeats a call for 24 hours. A replay within that time is dropped by its event id.
const SIGNATURE_TOLERANCE_MS = 25 * 60 * 60 * 1000;

const WEBHOOK_TYPES = new Map<unknown, DeliveryEvent["type"]>([
  ["delivered", "delivered"],
  ["open", "opened"],
  ["click", "clicked"],
  ["bounce", "bounced"],
  ["spamreport", "complained"],
  ["dropped", "failed"],
]);

function verifySignature({ body, headers, secret, now }: WebhookCall): void {
  const timestamp = headers.get("x-twilio-email-event-webhook-timestamp") ?? "";
  const signature = headers.get("x-twilio-email-event-webhook-signature") ?? "";
  const verifier = createVerify("sha256").update(timestamp).update(body);
  if (!verifier.verify(readPublicKey(secret), signature, "base64")) throw invalidSignature();
  requireRecent(Number(timestamp) * 1000, now, SIGNATURE_TOLERANCE_MS);
}

/** Takes the key as SendGrid shows it, or as PEM. */
function readPublicKey(text: string): KeyObject {
  try {
    const key = Buffer.from(text.replace(/-----[A-Z ]+-----|\\n/g, ""), "base64");
    return createPublicKey({ key, format: "der", type: "spki" });
  } catch {
    throw new WebhookError(
      "route_closed",
      `This route is closed until ${WEBHOOK_KEY_SETTING} holds a public key.`,
    );
  }
}

function toDeliveryEvent(event: unknown, now: number): DeliveryEvent | undefined {
  const type = WEBHOOK_TYPES.get(readPath(event, "event"));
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
    // The part before the first dot is the id that SendGrid returned for the send.
    messageId: textAt(event, "sg_message_id")?.split(".")[0],
    url: textAt(event, "url"),
    reason: type === "failed" ? textAt(event, "reason") : undefined,
  };
}
