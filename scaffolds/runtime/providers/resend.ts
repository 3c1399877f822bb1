import { createHash, createHmac, timingSafeEqual } from "node:crypto";
import type { CreateEmailOptions, CreateEmailResponse, Resend } from "resend";
import { addressKey } from "../mail/address.js";
import { readPath } from "../mail/data.js";
import type { DeliveryEvent, Message, Outcome, Provider, WebhookCall } from "../mail/message.js";
import { formatMailbox } from "../mail/mime.js";
import { noAnswer, readApiKey, readBaseUrl, statusOutcome, waitMs, withDeadline } from "./support/sending.js";
import { traceFetch } from "./support/trace-fetch.js";
import {
  decodeSendTag,
  encodeSendTag,
  invalidSignature,
  listAt,
  requireRecent,
  SEND_TAG,
  textAt,
  timeAt,
} from "./support/webhook.js";

// Only the parts that we use. In a CommonJS app, `import()` loads the SDK's ESM build, whose classes are other types.
type ResendClient = { emails: Pick<Resend["emails"], "send"> };
type Sdk = { Resend: new (...args: ConstructorParameters<typeof Resend>) => ResendClient };

export const provider: Provider<Sdk> = {
  name: "resend",
  label: "Resend",
  words: /\bresend\b/i,
  packages: ["resend"],
  settings: [{ key: "RESEND_API_KEY", about: "Unset outside production, mail goes to .email/outbox" }],
  dns: { dkimSelectors: ["resend"], returnPaths: ["send"], spf: "required" },
  limits: { perSecond: 2, concurrency: 2 },
  idempotencyWindowMs: 24 * 60 * 60 * 1000,
  sdk: { package: "resend", minimum: { version: [6, 15], alias: "resend6" }, load: () => import("resend") },
  missingSetting: (env) => (env.RESEND_API_KEY?.trim() ? undefined : "RESEND_API_KEY"),
  createClient(sdk, { env, timeoutMs }) {
    const client = new sdk.Resend(readApiKey("RESEND_API_KEY", env.RESEND_API_KEY), {
      baseUrl: readBaseUrl("RESEND_BASE_URL", env.RESEND_BASE_URL) ?? "https://api.resend.com",
    });
    return {
      send: (message) => withDeadline(timeoutMs, (signal) => sendToResend(client, message, signal)),
      close: async () => {},
    };
  },
  webhook: {
    settings: [{ key: "RESEND_WEBHOOK_SECRET", about: "Opens /api/automations/webhook" }],
    read: async (call) => toDeliveryEvents(verifySignature(call), call.json(), call.now),
  },
};

async function sendToResend(client: ResendClient, message: Message, signal: AbortSignal): Promise<Outcome> {
  const key = message.sendId ? { idempotencyKey: toIdempotencyKey(message.sendId) } : {};
  const [answer, trace] = await traceFetch((headers) => {
    // The SDK passes these options to fetch. Following a redirect would be a second attempt.
    const options = { ...key, headers, signal, redirect: "manual" };
    return client.emails.send(toEmail(message), options);
  });
  if (answer.data?.id) return { status: "sent", messageId: answer.data.id };
  const status = trace.status ?? answer.error?.statusCode;
  if (status) return refusalOutcome(status, answer);
  const cause: Error | undefined = signal.reason ?? trace.error;
  return noAnswer("Resend", trace.mayHaveLeft, cause?.message || "the connection failed");
}

function refusalOutcome(status: number, { error, headers }: CreateEmailResponse): Outcome {
  const name: string = error?.name ?? "";
  const reason = `Resend answered ${status}: ${error?.message ?? "no reason given"}`;
  if (name.endsWith("quota_exceeded")) return { status: "pause", cause: "quota", reason };
  // An earlier attempt at this mail is still running. Other mail isn't affected.
  if (name === "concurrent_idempotent_requests") return { status: "retry", reason, retryAfterMs: 1000 };
  if (name.endsWith("api_key") || /API key is invalid/i.test(reason)) {
    return { status: "pause", cause: "credentials", reason };
  }
  if (name === "invalid_from_address" || (status === 403 && /verif/i.test(reason))) {
    return { status: "pause", cause: "sender", reason };
  }
  const reset = status === 429 ? headers?.["ratelimit-reset"] : undefined;
  return statusOutcome(status, reason, waitMs(headers?.["retry-after"] ?? reset));
}

/** The key is sent as a header: ASCII, and at most 256 characters. */
function toIdempotencyKey(sendId: string): string {
  return /^[!-~]{1,256}$/.test(sendId) ? sendId : createHash("sha256").update(sendId).digest("hex");
}

function toEmail(message: Message): CreateEmailOptions {
  const { subject, html, text, cc, bcc, replyTo, headers, attachments } = message;
  const tag = encodeSendTag(message.sendId);
  return {
    from: formatMailbox(message.from),
    to: [formatMailbox(message.to)],
    subject,
    html,
    text,
    ...(cc && { cc: cc.map(formatMailbox) }),
    ...(bcc && { bcc: bcc.map(formatMailbox) }),
    ...(replyTo && { replyTo: formatMailbox(replyTo) }),
    ...(headers && { headers }),
    ...(tag && { tags: [{ name: SEND_TAG, value: tag }] }),
    ...(attachments && {
      attachments: attachments.map(({ filename, content, contentType }) => ({
        filename,
        content: Buffer.from(content).toString("base64"),
        ...(contentType && { contentType }),
      })),
    }),
  };
}

const SIGNATURE_TOLERANCE_MS = 5 * 60 * 1000;

const WEBHOOK_TYPES = new Map<unknown, DeliveryEvent["type"]>([
  ["email.delivered", "delivered"],
  ["email.opened", "opened"],
  ["email.clicked", "clicked"],
  ["email.bounced", "bounced"],
  ["email.complained", "complained"],
  ["email.failed", "failed"],
  ["email.suppressed", "failed"],
]);

/** Follows the Standard Webhooks spec. Returns the call's id, which stays the same when Resend repeats the call. */
function verifySignature({ body, headers, secret, now }: WebhookCall): string {
  const header = (name: string): string =>
    headers.get(`svix-${name}`) ?? headers.get(`webhook-${name}`) ?? "";
  const key = Buffer.from(secret.replace(/^whsec_/, ""), "base64");
  const hmac = createHmac("sha256", key).update(`${header("id")}.${header("timestamp")}.`);
  const expected = Buffer.from(`v1,${hmac.update(body).digest("base64")}`);
  const matches = (given: Buffer): boolean =>
    given.length === expected.length && timingSafeEqual(given, expected);
  // There are several signatures while a secret is being replaced.
  const signatures = header("signature")
    .split(" ")
    .map((text) => Buffer.from(text));
  if (key.length === 0 || !signatures.some(matches)) throw invalidSignature();
  requireRecent(Number(header("timestamp")) * 1000, now, SIGNATURE_TOLERANCE_MS);
  return header("id");
}

function toDeliveryEvents(id: string, event: unknown, now: number): DeliveryEvent[] {
  const type = WEBHOOK_TYPES.get(readPath(event, "type"));
  const to = textAt(event, "data.to.0");
  if (!type || !to) return [];
  if (type === "bounced" && textAt(event, "data.bounce.type") !== "Permanent") return [];
  // Resend sends an event for each recipient. If one names several, we can't tell whom to suppress.
  if (listAt(event, "data.to").length > 1 && (type === "bounced" || type === "complained")) return [];
  return [
    {
      id,
      type,
      to: addressKey(to),
      at: timeAt(event, "created_at") ?? now,
      sendId: decodeSendTag(sendTagOf(event)),
      messageId: textAt(event, "data.email_id"),
      url: textAt(event, "data.click.link"),
      reason: textAt(event, "data.failed.reason") ?? textAt(event, "data.suppressed.message"),
    },
  ];
}

/** Tags come as an object, or as the list that was sent. */
function sendTagOf(event: unknown): string | undefined {
  const listed = listAt(event, "data.tags").find((item) => textAt(item, "name") === SEND_TAG);
  return textAt(event, `data.tags.${SEND_TAG}`) ?? textAt(listed, "value");
}
