import type { SESv2Client, SendEmailCommandInput } from "@aws-sdk/client-sesv2";
import { addressKey } from "../mail/address.js";
import { readPath } from "../mail/data.js";
import { messageOf } from "../mail/errors.js";
import type { DeliveryEvent, Env, Message, Outcome, Provider } from "../mail/message.js";
import { encodeMailbox, encodeWords, isPlain } from "../mail/mime.js";
import { TimeoutError, withTimeout } from "../mail/timeout.js";
import { type Agents, createAgents, destroyAgents, neverConnected } from "./support/agents.js";
import { missingAwsSetting, sesKeys, sesRegion } from "./support/aws-credentials.js";
import { noAnswer, readBaseUrl, statusOutcome, waitMs } from "./support/sending.js";
import { sesIdentityOutcome } from "./support/ses-identity.js";
import { readSns } from "./support/sns.js";
import { decodeSendTag, encodeSendTag, listAt, SEND_TAG, textAt, timeAt } from "./support/webhook.js";

type Sdk = typeof import("@aws-sdk/client-sesv2");

export const provider: Provider<Sdk> = {
  name: "ses",
  label: "Amazon SES",
  words: /\b(ses|amazon|aws)\b/i,
  packages: ["@aws-sdk/client-sesv2", "@aws-sdk/client-ses"],
  settings: [
    { key: "AWS_REGION", about: "The region where the sender is verified. SES_REGION wins over it" },
    { key: "AWS_ACCESS_KEY_ID", about: "Or any other source in AWS's standard chain: a profile, a role" },
    {
      key: "AWS_SECRET_ACCESS_KEY",
      about:
        "Its secret. If your platform reserves these names, set SES_ACCESS_KEY_ID and SES_SECRET_ACCESS_KEY",
    },
  ],
  // The default return path is at amazonses.com, which has its own SPF record.
  dns: { dkimSelectors: [], dkimCoversSubdomains: true, returnPaths: ["mail", "bounce"], spf: "optional" },
  limits: { perSecond: 14, concurrency: 10 },
  idempotencyWindowMs: 0,
  sdk: {
    package: "@aws-sdk/client-sesv2",
    // An older one has no attachments, and before 3.550 it drops a mail's headers with no error.
    minimum: { version: [3, 782], alias: "aws-sesv2-3" },
    load: () => import("@aws-sdk/client-sesv2"),
  },
  missingSetting: (env) => missingAwsSetting(env),
  createClient(sdk, { env, timeoutMs }) {
    const agents = createAgents(timeoutMs);
    const client = createSesClient(sdk, env, agents);
    const hasFixedKeys = sesKeys(env) !== undefined;
    let needsLookup = true;

    async function send(message: Message): Promise<Outcome> {
      const failure = needsLookup && (await credentialsFailure(client, timeoutMs));
      if (failure) return failure;
      // Keys from the environment are never fetched again. A role's keys are, when they expire.
      needsLookup = !hasFixedKeys;
      return await sendToSes(sdk, client, message, env);
    }

    return {
      send,
      close: async () => destroyAgents(agents),
    };
  },
  webhook: {
    settings: [
      { key: "SES_SNS_TOPIC_ARN", about: "Opens /api/automations/webhook for this topic" },
      {
        key: "SES_CONFIGURATION_SET",
        about: "The set that publishes bounces and complaints to that topic",
        optional: true,
      },
    ],
    async read(call) {
      const notification = await readSns(call);
      return notification
        ? toDeliveryEvents(notification.id, parseSesEvent(notification.message), call.now)
        : [];
    },
  },
};

function createSesClient(sdk: Sdk, env: Env, agents: Agents): SESv2Client {
  const credentials = sesKeys(env);
  const region = sesRegion(env);
  const profile = env.AWS_PROFILE;
  const endpoint = readBaseUrl("AWS_ENDPOINT_URL", env.AWS_ENDPOINT_URL_SESV2 || env.AWS_ENDPOINT_URL);
  return new sdk.SESv2Client({
    // By default the SDK repeats a request whose answer was lost, which sends the mail twice.
    maxAttempts: 1,
    // The agents keep the timeout. An abort signal would switch off `cacheMiddleware`, and slow down each send.
    requestHandler: agents,
    // Spread, because older SDKs lack this setting.
    ...{ cacheMiddleware: true },
    ...(region && { region }),
    ...(endpoint && { endpoint }),
    ...(profile && { profile }),
    ...(credentials && { credentials }),
  });
}

/** Finds the region and the credentials before the send, so that a failure here isn't mistaken for a lost answer. */
async function credentialsFailure({ config }: SESv2Client, timeoutMs: number): Promise<Outcome | undefined> {
  try {
    await withTimeout(timeoutMs, "finding them", () => Promise.all([config.region(), config.credentials()]));
    return undefined;
  } catch (error) {
    const reason = `SES needs a region (SES_REGION or AWS_REGION), and keys, a profile or a role: ${messageOf(error)}`;
    return error instanceof TimeoutError
      ? { status: "retry", about: "provider", reason }
      : { status: "pause", cause: "credentials", reason };
  }
}

async function sendToSes(sdk: Sdk, client: SESv2Client, message: Message, env: Env): Promise<Outcome> {
  try {
    const { MessageId } = await client.send(new sdk.SendEmailCommand(toSesInput(message, env)));
    return { status: "sent", messageId: MessageId };
  } catch (error) {
    const status = readPath(error, "$metadata.httpStatusCode");
    if (typeof status === "number" && error instanceof Error) return refusalOutcome(status, error, message);
    return noAnswer("SES", !neverConnected(error), messageOf(error));
  }
}

function refusalOutcome(status: number, error: Error, message: Message): Outcome {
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
  // AWS says that SES can accept a mail and still answer with an error. A retry could send it twice.
  if (status === 500) return { status: "unknown", reason };
  return statusOutcome(status, reason, retryAfterMs);
}

function toSesInput(message: Message, env: Env): SendEmailCommandInput {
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

/** For each kind of event, the path of its recipients. An open or a click lists none, so the mail's are used. */
const WEBHOOK_KINDS = new Map<string, { type: DeliveryEvent["type"]; recipients: string }>([
  ["delivery", { type: "delivered", recipients: "delivery.recipients" }],
  ["open", { type: "opened", recipients: "mail.destination" }],
  ["click", { type: "clicked", recipients: "mail.destination" }],
  ["bounce", { type: "bounced", recipients: "bounce.bouncedRecipients" }],
  ["complaint", { type: "complained", recipients: "complaint.complainedRecipients" }],
  ["reject", { type: "failed", recipients: "mail.destination" }],
  ["rendering failure", { type: "failed", recipients: "mail.destination" }],
]);

function parseSesEvent(message: string): unknown {
  try {
    return JSON.parse(message);
  } catch {
    // SES tests a new destination with a plain sentence.
    return undefined;
  }
}

function toDeliveryEvents(id: string, event: unknown, now: number): DeliveryEvent[] {
  const name = (textAt(event, "eventType") ?? textAt(event, "notificationType") ?? "").toLowerCase();
  const kind = WEBHOOK_KINDS.get(name);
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
