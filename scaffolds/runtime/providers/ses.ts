import { SESv2Client, SendEmailCommand, type SendEmailCommandInput } from "@aws-sdk/client-sesv2";
import { readPath } from "../mail/data.js";
import { messageOf } from "../mail/errors.js";
import type { Env, Message, Outcome, Provider } from "../mail/message.js";
import { encodeMailbox, encodeWords, isPlain } from "../mail/mime.js";
import { encodeSendTag, SEND_TAG } from "../mail/send-tag.js";
import { TimeoutError, withTimeout } from "../mail/timeout.js";
import { webhook } from "../webhooks/ses.js";
import { type Agents, createAgents, destroyAgents, neverConnected } from "./support/agents.js";
import { missingAwsSetting, sesKeys, sesRegion } from "./support/aws-credentials.js";
import { noAnswer, statusOutcome, waitMs } from "./support/sending.js";
import { sesIdentityOutcome } from "./support/ses-identity.js";
import { baseUrl } from "./support/settings.js";

export const provider: Provider = {
  name: "ses",
  webhook,
  missingSetting: (env) => missingAwsSetting(env),
  connect({ env, timeoutMs }) {
    const agents = createAgents(timeoutMs);
    const client = createSesClient(env, agents);
    return {
      name: "ses",
      limits: { perSecond: 14, concurrency: 10 },
      idempotencyWindowMs: 0,
      send: (message) => send(client, message, env, timeoutMs),
      close: async () => destroyAgents(agents),
    };
  },
};

function createSesClient(env: Env, agents: Agents): SESv2Client {
  const credentials = sesKeys(env);
  const region = sesRegion(env);
  const profile = env.AWS_PROFILE;
  const endpoint = baseUrl("AWS_ENDPOINT_URL", env.AWS_ENDPOINT_URL_SESV2 || env.AWS_ENDPOINT_URL);
  return new SESv2Client({
    // By default the SDK repeats a request whose answer was lost, which sends the mail twice.
    maxAttempts: 1,
    requestHandler: agents,
    // Saves building the middleware for each mail, unless `send` is given options. Older SDKs lack the setting.
    ...{ cacheMiddleware: true },
    ...(region && { region }),
    ...(endpoint && { endpoint }),
    ...(profile && { profile }),
    ...(credentials && { credentials }),
  });
}

async function send(client: SESv2Client, message: Message, env: Env, timeoutMs: number): Promise<Outcome> {
  try {
    // Looked up first, so that a failure here isn't taken for a lost answer.
    await withTimeout(timeoutMs, "finding them", () =>
      Promise.all([client.config.region(), client.config.credentials()]),
    );
  } catch (error) {
    const reason = `SES needs a region (SES_REGION or AWS_REGION), and keys, a profile or a role: ${messageOf(error)}`;
    return error instanceof TimeoutError
      ? { status: "retry", about: "provider", reason }
      : { status: "pause", cause: "credentials", reason };
  }
  try {
    const { MessageId } = await client.send(new SendEmailCommand(toInput(message, env)));
    return { status: "sent", messageId: MessageId };
  } catch (error) {
    const status = readPath(error, "$metadata.httpStatusCode");
    if (typeof status === "number" && error instanceof Error) return refusal(status, error, message);
    return noAnswer("SES", !neverConnected(error), messageOf(error));
  }
}

function refusal(status: number, error: Error, message: Message): Outcome {
  const { name, message: said } = error;
  const reason = `SES answered ${status} ${name}: ${said}`;
  const retryAfterMs = waitMs(readPath(error, "$response.headers.retry-after"));
  if (/^(TooManyRequests|Throttling|LimitExceeded)/.test(name)) {
    if (/daily|quota/i.test(said)) return { status: "pause", cause: "quota", reason };
    return { status: "retry", about: "provider", reason, retryAfterMs };
  }
  if (/^(AccountSuspended|SendingPaused|NotFound)/.test(name))
    return { status: "pause", cause: "account", reason };
  if (name.startsWith("MailFromDomainNotVerified")) return { status: "pause", cause: "sender", reason };
  if (/sending (is )?(paused|suspended)/i.test(said)) return { status: "pause", cause: "account", reason };
  const identity = sesIdentityOutcome(said, reason, message);
  if (identity) return identity;
  if (status === 403 || /Token|Signature/.test(name)) {
    const hint = "Check the keys. SES_ACCESS_KEY_ID and SES_SECRET_ACCESS_KEY win over the AWS_ names.";
    return { status: "pause", cause: "credentials", reason: `${reason} ${hint}` };
  }
  // AWS says that SES can accept a mail and still answer with an error. SES has no guard against a repeat.
  if (status === 500) return { status: "unknown", reason };
  return statusOutcome(status, reason, retryAfterMs);
}

function toInput(message: Message, env: Env): SendEmailCommandInput {
  const utf8 = (Data: string): { Data: string; Charset: string } => ({ Data, Charset: "UTF-8" });
  const tag = encodeSendTag(message.sendId);
  return {
    FromEmailAddress: encodeMailbox(message.from),
    Destination: {
      ToAddresses: [encodeMailbox(message.to)],
      CcAddresses: message.cc?.map(encodeMailbox),
      BccAddresses: message.bcc?.map(encodeMailbox),
    },
    ReplyToAddresses: message.replyTo ? [encodeMailbox(message.replyTo)] : undefined,
    ConfigurationSetName: env.SES_CONFIGURATION_SET || undefined,
    EmailTags: tag ? [{ Name: SEND_TAG, Value: tag }] : undefined,
    Content: {
      Simple: {
        Subject: utf8(message.subject),
        Body: { Html: utf8(message.html), Text: utf8(message.text) },
        Headers: Object.entries(message.headers ?? {}).map(([Name, value]) => ({
          Name,
          Value: isPlain(value) ? value : encodeWords(value),
        })),
        Attachments: message.attachments?.map(({ filename, content, contentType }) => ({
          FileName: filename,
          RawContent: Buffer.from(content),
          ContentType: contentType,
          ContentDisposition: "ATTACHMENT",
          ContentTransferEncoding: "BASE64",
        })),
      },
    },
  };
}
