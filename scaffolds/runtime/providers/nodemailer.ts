import { createHash } from "node:crypto";
import type { Readable } from "node:stream";
import { createTransport, type SendMailOptions, type Transporter } from "nodemailer";
import { addressKey } from "../mail/address.js";
import { readPath } from "../mail/data.js";
import { messageOf } from "../mail/errors.js";
import type { Env, Message, Outcome, Provider } from "../mail/message.js";
import { isPlain, toMailbox } from "../mail/mime.js";
import { webhook } from "../webhooks/nodemailer.js";
import { withDeadline } from "./support/deadline.js";
import { smtpOutcome } from "./support/smtp-outcome.js";
import { openSocket, type SmtpTarget, type SocketCallback, tlsMismatch } from "./support/smtp-socket.js";

const CONNECTIONS = 5;

/** Each attempt's body. It exists once the connection and the login are up, and so shows how far an attempt got. */
const bodies = new WeakMap<AbortSignal, Readable>();

export const provider: Provider = {
  name: "nodemailer",
  webhook,
  missingSetting: (env) => (env.SMTP_HOST?.trim() ? undefined : "SMTP_HOST"),
  connect({ env, timeoutMs }) {
    const target = readTarget(env);
    const pool = createPool(target, env, timeoutMs);
    return {
      name: "nodemailer",
      limits: { perSecond: 50, concurrency: CONNECTIONS },
      idempotencyWindowMs: 0,
      send: (message) => withDeadline(timeoutMs, (signal) => send(pool, target, message, signal)),
      close: async () => pool.close(),
    };
  },
};

function readTarget(env: Env): SmtpTarget {
  const port = Number(env.SMTP_PORT || 587);
  if (!Number.isInteger(port) || port < 1 || port > 65535) throw new Error("SMTP_PORT is no port number.");
  const secure = env.SMTP_SECURE ? env.SMTP_SECURE === "true" : port === 465;
  return { host: env.SMTP_HOST?.trim() ?? "", port, secure };
}

function createPool(target: SmtpTarget, env: Env, timeoutMs: number): Transporter {
  const pool = createTransport({
    ...target,
    ...(env.SMTP_USER && { auth: { user: env.SMTP_USER, pass: env.SMTP_PASS ?? "" } }),
    pool: true,
    maxConnections: CONNECTIONS,
    // By default the pool makes further attempts of its own.
    maxRequeues: 0,
    socketTimeout: timeoutMs,
    getSocket: (_options: unknown, done: SocketCallback) => openSocket(target, timeoutMs, done),
  });
  return pool.use("stream", ({ data, message }, done) => {
    message.processFunc((body) => {
      if (data.signal) bodies.set(data.signal, body);
      return body;
    });
    done();
  });
}

async function send(
  pool: Transporter,
  target: SmtpTarget,
  message: Message,
  signal: AbortSignal,
): Promise<Outcome> {
  try {
    const info = await pool.sendMail({ ...toMail(message), signal });
    const refusal = refusalOf(message.to, info);
    if (!refusal) return { status: "sent", messageId: info.messageId };
    // Not worth a retry even after a 4xx, which would send the copies again.
    return { status: "failed", reason: `Only the copies were sent. ${messageOf(refusal)}` };
  } catch (error) {
    const body = bodies.get(signal);
    const mismatch = !body && tlsMismatch(error, target);
    if (mismatch) return { status: "pause", cause: "credentials", reason: mismatch };
    const progress = body?.readableEnded ? "written" : body ? "sending" : "connecting";
    return smtpOutcome(signal.reason ?? refusalOf(message.to, error) ?? error, progress, message);
  }
}

/** The server's refusal of this recipient, among those of the copies. */
function refusalOf(to: string, result: unknown): unknown {
  const errors = readPath(result, "rejectedErrors");
  const key = addressKey(toMailbox(to).address);
  if (!Array.isArray(errors)) return undefined;
  return errors.find((error) => addressKey(String(readPath(error, "recipient"))) === key);
}

function toMail(message: Message): SendMailOptions {
  const { subject, html, text, replyTo, sendId } = message;
  const from = toMailbox(message.from);
  const id = sendId && createHash("sha256").update(`${sendId} ${message.to}`).digest("hex").slice(0, 32);
  // A prepared header stays on one line: folding a long List-Unsubscribe can break DKIM.
  const headers = Object.entries(message.headers ?? {}).map(([name, value]) => [
    name,
    isPlain(value) ? { prepared: true, value } : value,
  ]);
  return {
    from,
    to: toMailbox(message.to),
    cc: message.cc?.map(toMailbox),
    bcc: message.bcc?.map(toMailbox),
    replyTo: replyTo ? toMailbox(replyTo) : undefined,
    messageId: id ? `<${id}@${from.address.split("@")[1]}>` : undefined,
    subject,
    html,
    text,
    headers: Object.fromEntries(headers),
    attachments: message.attachments?.map(({ filename, content, contentType }) => ({
      filename,
      content: Buffer.from(content),
      contentType,
    })),
  };
}
