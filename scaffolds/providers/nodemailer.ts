import { createHash } from "node:crypto";
import { connect, type Socket } from "node:net";
import type { Readable } from "node:stream";
import { createTransport, type SendMailOptions, type Transporter } from "nodemailer";
import { addressKey } from "../runtime/address.js";
import { messageOf } from "../runtime/errors.js";
import type { Env, Message, Outcome, Provider } from "../runtime/message.js";
import { isPlain, toMailbox } from "../runtime/mime.js";
import { withDeadline } from "./support/deadline.js";
import { smtpOutcome } from "./support/smtp-outcome.js";

const CONNECTIONS = 5;

/** Each attempt's body, so that a dropped connection can be placed before or after its end. */
const bodies = new WeakMap<AbortSignal, Readable>();

export const provider: Provider = {
  name: "nodemailer",
  missingSetting: (env) => (env.SMTP_HOST?.trim() ? undefined : "SMTP_HOST"),
  connect({ env, timeoutMs }) {
    const pool = createPool(env, timeoutMs);
    return {
      name: "nodemailer",
      limits: { perSecond: 50, concurrency: CONNECTIONS },
      idempotencyWindowMs: 0,
      send: (message) => withDeadline(timeoutMs, (signal) => send(pool, message, signal)),
      close: async () => pool.close(),
    };
  },
};

function createPool(env: Env, timeoutMs: number): Transporter {
  const host = env.SMTP_HOST?.trim() ?? "";
  const port = Number(env.SMTP_PORT || 587);
  if (!Number.isInteger(port) || port < 1 || port > 65535) throw new Error("SMTP_PORT is no port number.");
  const pool = createTransport({
    host,
    port,
    secure: env.SMTP_SECURE ? env.SMTP_SECURE === "true" : port === 465,
    ...(env.SMTP_USER && { auth: { user: env.SMTP_USER, pass: env.SMTP_PASS ?? "" } }),
    pool: true,
    maxConnections: CONNECTIONS,
    // By default the pool makes further attempts of its own.
    maxRequeues: 0,
    socketTimeout: timeoutMs,
    getSocket(_options: unknown, done: (error: Error | null, socket?: { connection: Socket }) => void) {
      // Unreferenced, so that an idle connection doesn't keep a finished script alive.
      const connection = connect({ host, port, timeout: timeoutMs }).unref();
      const giveUp = (): void => void connection.destroy(new Error(`no connection in ${timeoutMs} ms`));
      connection.once("error", done).once("timeout", giveUp);
      connection.once("connect", () =>
        done(null, { connection: connection.off("error", done).off("timeout", giveUp) }),
      );
    },
  });
  return pool.use("stream", ({ data, message }, done) => {
    message.processFunc((body) => {
      if (data.signal) bodies.set(data.signal, body);
      return body;
    });
    done();
  });
}

async function send(pool: Transporter, message: Message, signal: AbortSignal): Promise<Outcome> {
  try {
    const { messageId, rejected = [], rejectedErrors } = await pool.sendMail({ ...toMail(message), signal });
    const to = addressKey(toMailbox(message.to).address);
    const refused = rejected.findIndex((address: string) => addressKey(address) === to);
    if (refused < 0) return { status: "sent", messageId };
    // Not worth a retry even after a 4xx, which would send the copies again.
    return { status: "failed", reason: `Only the copies were sent. ${messageOf(rejectedErrors?.[refused])}` };
  } catch (error) {
    return smtpOutcome(signal.reason ?? error, bodies.get(signal)?.readableEnded ?? false);
  }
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
