import { createHash } from "node:crypto";
import { createConnection, type Socket } from "node:net";
import type { Readable } from "node:stream";
import { connect } from "node:tls";
import type { SendMailOptions } from "nodemailer";
import { addressKey } from "../mail/address.js";
import { readPath } from "../mail/data.js";
import { messageOf } from "../mail/errors.js";
import type { Env, Message, Outcome, Provider } from "../mail/message.js";
import { isPlain, toMailbox } from "../mail/mime.js";
import { withDeadline } from "./support/sending.js";
import { smtpOutcome } from "./support/smtp-outcome.js";

type Sdk = typeof import("nodemailer");
type SmtpPool = ReturnType<Sdk["createTransport"]>;

interface SmtpTarget {
  host: string;
  port: number;
  /** Whether TLS starts before the greeting. */
  secure: boolean;
}

type SocketCallback = (error: Error | null, socket?: { connection: Socket }) => void;

const SMTP_CONNECTIONS = 5;

/** Each attempt's body stream. Nodemailer makes it after it has connected and logged in, so it shows how far an attempt got. */
const bodyStreams = new WeakMap<AbortSignal, Readable>();

export const provider: Provider<Sdk> = {
  name: "nodemailer",
  label: "SMTP",
  words: /\b(nodemailer|smtp|gmail|mailhog|mailpit|mailtrap|postmark|mailgun)\b/i,
  packages: ["nodemailer"],
  settings: [
    { key: "SMTP_HOST", about: "Unset outside production, mail goes to .email/outbox" },
    {
      key: "SMTP_PORT",
      about: "465 is TLS from the start; any other port upgrades when it can",
      value: "587",
      optional: true,
    },
    { key: "SMTP_USER", about: "Empty for a server with no login", optional: true },
    { key: "SMTP_PASS", about: "The password of SMTP_USER", optional: true },
  ],
  dns: {
    dkimSelectors: ["default", "google", "selector1", "selector2", "mail", "dkim", "k1", "s1"],
    spf: "required",
  },
  limits: { perSecond: 50, concurrency: SMTP_CONNECTIONS },
  idempotencyWindowMs: 0,
  // An older one can't abort a send.
  sdk: {
    package: "nodemailer",
    minimum: { version: [10, 5], alias: "nodemailer10" },
    load: () => import("nodemailer"),
  },
  missingSetting: (env) => (env.SMTP_HOST?.trim() ? undefined : "SMTP_HOST"),
  createClient(sdk, { env, timeoutMs }) {
    const target = readSmtpTarget(env);
    const pool = createSmtpPool(sdk, target, env, timeoutMs);
    return {
      send: (message) => withDeadline(timeoutMs, (signal) => sendOverSmtp(pool, target, message, signal)),
      close: async () => pool.close(),
    };
  },
};

function readSmtpTarget(env: Env): SmtpTarget {
  const port = Number(env.SMTP_PORT || 587);
  if (!Number.isInteger(port) || port < 1 || port > 65535)
    throw new Error("SMTP_PORT must be a number from 1 to 65535.");
  const secure = env.SMTP_SECURE ? env.SMTP_SECURE === "true" : port === 465;
  return { host: env.SMTP_HOST?.trim() ?? "", port, secure };
}

function createSmtpPool(sdk: Sdk, target: SmtpTarget, env: Env, timeoutMs: number): SmtpPool {
  const pool = sdk.createTransport({
    ...target,
    ...(env.SMTP_USER && { auth: { user: env.SMTP_USER, pass: env.SMTP_PASS ?? "" } }),
    pool: true,
    maxConnections: SMTP_CONNECTIONS,
    // By default the pool retries a mail by itself.
    maxRequeues: 0,
    socketTimeout: timeoutMs,
    getSocket: (_options: unknown, done: SocketCallback) => openSocket(target, timeoutMs, done),
  });
  return pool.use("stream", ({ data, message }, done) => {
    message.processFunc((body) => {
      if (data.signal) bodyStreams.set(data.signal, body);
      return body;
    });
    done();
  });
}

async function sendOverSmtp(
  pool: SmtpPool,
  target: SmtpTarget,
  message: Message,
  signal: AbortSignal,
): Promise<Outcome> {
  try {
    const info = await pool.sendMail({ ...toSmtpMail(message), signal });
    const refusal = recipientRefusal(message.to, info);
    if (!refusal) return { status: "sent", messageId: info.messageId };
    // No retry, even after a 4xx: it would send the copies again.
    return { status: "failed", reason: `Only the copies were sent. ${messageOf(refusal)}` };
  } catch (error) {
    const body = bodyStreams.get(signal);
    const mismatch = !body && tlsMismatch(error, target);
    if (mismatch) return { status: "pause", cause: "credentials", reason: mismatch };
    const progress = body?.readableEnded ? "written" : body ? "sending" : "connecting";
    return smtpOutcome(signal.reason ?? recipientRefusal(message.to, error) ?? error, progress, message);
  }
}

/** The server's refusal of the main recipient. `rejectedErrors` also lists those of cc and bcc. */
function recipientRefusal(to: string, result: unknown): unknown {
  const errors = readPath(result, "rejectedErrors");
  const key = addressKey(toMailbox(to).address);
  if (!Array.isArray(errors)) return undefined;
  return errors.find((error) => addressKey(String(readPath(error, "recipient"))) === key);
}

function toSmtpMail(message: Message): SendMailOptions {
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

const EXPECTS_TLS = "the server expects TLS from the start";

/** OpenSSL's error when it gets a plain greeting instead of a handshake. The text differs between versions. */
const NOT_TLS = /wrong version number|packet length too long|unknown protocol/i;

function openSocket({ host, port, secure }: SmtpTarget, timeoutMs: number, done: SocketCallback): void {
  // Unreferenced, so that an idle connection doesn't keep a finished script alive.
  const connection = createConnection({ host, port, timeout: timeoutMs }).unref();
  const giveUp = (): void => void connection.destroy(new Error(`no connection in ${timeoutMs} ms`));
  connection.once("error", done).once("timeout", giveUp);
  connection.once("connect", () => {
    if (!secure) setTimeout(() => detectTls(connection, host, port), timeoutMs * 0.75).unref();
    done(null, { connection: connection.off("error", done).off("timeout", giveUp) });
  });
}

/**
 * A port that expects TLS sends no greeting, and neither does a server that hangs. Trying a handshake tells them
 * apart. That uses a second connection, so the first can still receive a late greeting.
 */
function detectTls(connection: Socket, host: string, port: number): void {
  if (connection.destroyed || connection.bytesRead > 0) return;
  // Nothing is sent after the handshake, so the certificate doesn't matter.
  const probe = connect({ host, port, rejectUnauthorized: false }).unref();
  probe.on("error", () => {});
  probe.once("secureConnect", () => connection.destroy(new Error(EXPECTS_TLS)));
  connection.once("data", () => probe.destroy()).once("close", () => probe.destroy());
}

/** Says what to change, if the error shows that SMTP_SECURE doesn't fit the port. */
function tlsMismatch(error: unknown, { host, port, secure }: SmtpTarget): string | undefined {
  if (secure && NOT_TLS.test(messageOf(error))) {
    return `${host}:${port} doesn't start with TLS. Set SMTP_SECURE=false, or change SMTP_PORT to a port that does.`;
  }
  if (!messageOf(error).includes(EXPECTS_TLS)) return undefined;
  return `${host}:${port} expects TLS from the start. Set SMTP_SECURE=true, or change SMTP_PORT.`;
}
