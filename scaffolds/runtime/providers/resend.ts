import { createHash } from "node:crypto";
import { type CreateEmailOptions, type CreateEmailResponse, Resend } from "resend";
import type { Message, Outcome, Provider } from "../mail/message.js";
import { formatMailbox } from "../mail/mime.js";
import { encodeSendTag, SEND_TAG } from "../mail/send-tag.js";
import { webhook } from "../webhooks/resend.js";
import { withDeadline } from "./support/deadline.js";
import { noAnswer, statusOutcome, waitMs } from "./support/sending.js";
import { apiKey, baseUrl } from "./support/settings.js";
import { traceFetch } from "./support/trace-fetch.js";

export const provider: Provider = {
  name: "resend",
  webhook,
  missingSetting: (env) => (env.RESEND_API_KEY?.trim() ? undefined : "RESEND_API_KEY"),
  connect({ env, timeoutMs }) {
    const client = new Resend(apiKey("RESEND_API_KEY", env.RESEND_API_KEY), {
      baseUrl: baseUrl("RESEND_BASE_URL", env.RESEND_BASE_URL) ?? "https://api.resend.com",
    });
    return {
      name: "resend",
      limits: { perSecond: 2, concurrency: 2 },
      idempotencyWindowMs: 24 * 60 * 60 * 1000,
      send: (message) => withDeadline(timeoutMs, (signal) => send(client, message, signal)),
      close: async () => {},
    };
  },
};

async function send(client: Resend, message: Message, signal: AbortSignal): Promise<Outcome> {
  const key = message.sendId ? { idempotencyKey: idempotencyKey(message.sendId) } : {};
  const [answer, trace] = await traceFetch((headers) => {
    // The SDK hands its options on to fetch. Following a redirect would be a second attempt.
    const options = { ...key, headers, signal, redirect: "manual" };
    return client.emails.send(toEmail(message), options);
  });
  if (answer.data?.id) return { status: "sent", messageId: answer.data.id };
  const status = trace.status ?? answer.error?.statusCode;
  if (status) return refusal(status, answer);
  const cause: Error | undefined = signal.reason ?? trace.error;
  return noAnswer("Resend", trace.mayHaveLeft, cause?.message || "the connection failed");
}

function refusal(status: number, { error, headers }: CreateEmailResponse): Outcome {
  const name: string = error?.name ?? "";
  const reason = `Resend answered ${status}: ${error?.message ?? "no reason given"}`;
  if (name.endsWith("quota_exceeded")) return { status: "pause", cause: "quota", reason };
  // About this one mail, whose earlier attempt is still running.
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

/** A key is a header of at most 256 characters. */
function idempotencyKey(sendId: string): string {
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
