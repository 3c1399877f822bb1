import * as sendgrid from "@sendgrid/mail";
import { readPath } from "../mail/data.js";
import { messageOf } from "../mail/errors.js";
import type { Message, Outcome, Provider } from "../mail/message.js";
import { toMailbox } from "../mail/mime.js";
import { encodeSendTag, SEND_TAG } from "../mail/send-tag.js";
import { webhook } from "../webhooks/sendgrid.js";
import { createAgents, destroyAgents, neverConnected } from "./support/agents.js";
import { withDeadline } from "./support/deadline.js";
import { noAnswer, statusOutcome, waitMs } from "./support/sending.js";
import { apiKey, baseUrl } from "./support/settings.js";

type Sdk = typeof import("@sendgrid/mail");
type Service = Sdk & { client: { setDefaultRequest(options: object): void } };
type SendGridMail = Parameters<Sdk["sendMultiple"]>[0];
type Answer = Awaited<ReturnType<Sdk["send"]>>[0];

export const provider: Provider = {
  name: "sendgrid",
  webhook,
  missingSetting: (env) => (env.SENDGRID_API_KEY?.trim() ? undefined : "SENDGRID_API_KEY"),
  connect({ env, timeoutMs }) {
    const agents = createAgents(timeoutMs);
    // The SDK's types leave out `client`, and TypeScript 7 can't see `MailService` in them.
    const service = new (sendgrid as unknown as { MailService: new () => Service }).MailService();
    service.setApiKey(apiKey("SENDGRID_API_KEY", env.SENDGRID_API_KEY));
    service.client.setDefaultRequest({
      ...agents,
      baseUrl: baseUrl("SENDGRID_BASE_URL", env.SENDGRID_BASE_URL) ?? "https://api.sendgrid.com",
      maxRedirects: 0,
      // The SDK's own error class makes a pattern of the working directory, and crashes in one like `c++`.
      validateStatus: () => true,
    });
    return {
      name: "sendgrid",
      limits: { perSecond: 100, concurrency: 10 },
      idempotencyWindowMs: 0,
      send: (message) => withDeadline(timeoutMs, (signal) => send(service, message, signal)),
      close: async () => destroyAgents(agents),
    };
  },
};

async function send(service: Service, message: Message, signal: AbortSignal): Promise<Outcome> {
  try {
    // `send` copies the defaults before it yields, so concurrent sends each keep their own signal.
    service.client.setDefaultRequest({ signal });
    const [response] = await service.send(toMail(message));
    return outcomeOf(response);
  } catch (error) {
    // Only the message is kept: the error itself holds the request, with its key.
    return noAnswer("SendGrid", !neverConnected(error), messageOf(signal.reason ?? error));
  }
}

function outcomeOf({ statusCode: status, headers, body }: Answer): Outcome {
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

function toMail(message: Message): SendGridMail {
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
