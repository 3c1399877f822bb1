import { once } from "node:events";
import { createServer, type Socket } from "node:net";
import { resolve } from "node:path";
import { execa } from "execa";
import { simpleParser } from "mailparser";
import { onTestFinished } from "vitest";
import { createAdapter } from "../../scaffolds/runtime/mail/create-adapter.js";
import { provider as nodemailer } from "../../scaffolds/runtime/providers/nodemailer.js";
import { provider as resend } from "../../scaffolds/runtime/providers/resend.js";
import { provider as sendgrid } from "../../scaffolds/runtime/providers/sendgrid.js";
import { provider as ses } from "../../scaffolds/runtime/providers/ses.js";
import { resendError, startResendServer } from "../support/resend-server.js";
import { sendgridError, startSendgridServer } from "../support/sendgrid-server.js";
import { sesError, startSesServer } from "../support/ses-server.js";
import { startSmtpServer } from "../support/smtp-server.js";

export const message = {
  from: "Acme <hello@example.com>",
  to: "ada@example.com",
  subject: "Hello",
  html: "<p>Hello</p>",
  text: "Hello",
};

export function connect(provider, env, timeoutMs = 20_000) {
  const adapter = createAdapter(provider, { env: { NODE_ENV: "production", ...env }, timeoutMs });
  onTestFinished(() => adapter.close());
  return adapter;
}

/** Sends from a script that has only these variables, and that never closes its adapter. */
export async function sendInChild(name, env) {
  const script = `
    import { provider } from ${JSON.stringify(resolve(`scaffolds/runtime/providers/${name}.ts`))};
    import { createAdapter } from ${JSON.stringify(resolve("scaffolds/runtime/mail/create-adapter.ts"))};
    const adapter = createAdapter(provider, { timeoutMs: 600000 });
    await adapter.send(${JSON.stringify(message)});
    console.log(JSON.stringify(await adapter.send(${JSON.stringify(message)})));`;
  const { stdout } = await execa(process.execPath, ["--import", "tsx", "--input-type=module", "-e", script], {
    env: { NODE_ENV: "production", ...env },
    extendEnv: false,
    timeout: 50_000,
  });
  return JSON.parse(stdout);
}

export async function started(starting) {
  const server = await starting;
  onTestFinished(() => server.close());
  return server;
}

/** A server that speaks no protocol at all. */
export async function bareServer(onSocket: (socket: Socket) => void) {
  const sockets = [];
  const server = createServer((socket) => {
    sockets.push(socket.on("error", () => {}));
    onSocket(socket);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { port: server.address().port, sockets };
}

const mailboxes = async (list) =>
  (await simpleParser(`To: ${[list].flat().join(", ")}\r\n\r\n`)).to.value.map(({ name, address }) => [
    name,
    address,
  ]);
const contacts = (list) => [list].flat().map(({ name = "", email }) => [name, email]);
const words = async (value) => (await simpleParser(`Subject: ${value}\r\n\r\n`)).subject;
const base64 = (content) => Buffer.from(content, "base64");

const http = {
  attempts: (server) => server.requests.length,
  lose: (how) => () => how,
  refuse: (reply) => () => reply,
};

/** `read` gives what the server got in one shape, with addresses as a real parser reads them. */
export const peers = [
  {
    ...http,
    provider: resend,
    start: startResendServer,
    secret: "RESEND_API_KEY",
    url: "RESEND_BASE_URL",
    refusals: {
      retry: resendError(429, "rate_limit_exceeded", "Slow down"),
      failed: resendError(422, "validation_error", "No such address"),
      quota: resendError(429, "daily_quota_exceeded", "Quota reached"),
      sender: resendError(403, "validation_error", "The example.com domain is not verified."),
    },
    read: async ({ body }) => ({
      from: await mailboxes(body.from),
      to: await mailboxes(body.to),
      cc: await mailboxes(body.cc),
      bcc: body.bcc,
      replyTo: await mailboxes(body.reply_to),
      headers: body.headers,
      files: body.attachments.map((file) => [file.filename, file.content_type, base64(file.content)]),
    }),
  },
  {
    ...http,
    provider: sendgrid,
    start: startSendgridServer,
    secret: "SENDGRID_API_KEY",
    url: "SENDGRID_BASE_URL",
    refusals: {
      retry: sendgridError(429, "Slow down"),
      failed: sendgridError(400, "No such address"),
      quota: sendgridError(401, "Maximum credits exceeded"),
      sender: sendgridError(403, "The from address does not match a verified Sender Identity."),
    },
    read: async ({ body }) => ({
      from: contacts(body.from),
      to: contacts(body.personalizations[0].to),
      cc: contacts(body.personalizations[0].cc),
      bcc: body.personalizations[0].bcc.map(({ email }) => email),
      replyTo: contacts(body.reply_to),
      headers: body.personalizations[0].headers,
      files: body.attachments.map((file) => [file.filename, file.type, base64(file.content)]),
    }),
  },
  {
    ...http,
    provider: ses,
    start: startSesServer,
    secret: "AWS_ACCESS_KEY_ID",
    url: "AWS_ENDPOINT_URL",
    refusals: {
      retry: sesError(429, "TooManyRequestsException", "Maximum sending rate exceeded."),
      failed: sesError(400, "BadRequestException", "No such address"),
      quota: sesError(429, "TooManyRequestsException", "Daily message quota exceeded."),
      sender: sesError(
        400,
        "MessageRejected",
        "Email address is not verified. These failed: hello@example.com",
      ),
    },
    read: async ({ body }) => ({
      from: await mailboxes(body.FromEmailAddress),
      to: await mailboxes(body.Destination.ToAddresses),
      cc: await mailboxes(body.Destination.CcAddresses),
      bcc: body.Destination.BccAddresses,
      replyTo: await mailboxes(body.ReplyToAddresses),
      headers: Object.fromEntries(
        await Promise.all(
          body.Content.Simple.Headers.map(async ({ Name, Value }) => [Name, await words(Value)]),
        ),
      ),
      files: body.Content.Simple.Attachments.map((file) => [
        file.FileName,
        file.ContentType,
        base64(file.RawContent),
      ]),
    }),
  },
  {
    provider: nodemailer,
    start: (options) => startSmtpServer({ login: { user: "acme", pass: "dummy-password" }, ...options }),
    secret: "SMTP_PASS",
    attempts: (server) => server.attempts,
    lose: (how) => (stage) => (stage === "data" ? how : undefined),
    refuse:
      ([when, code, message]) =>
      (stage) =>
        stage === when ? { code, message } : undefined,
    refusals: {
      retry: ["to", 451, "Slow down"],
      failed: ["to", 550, "No such address"],
      quota: ["data", 550, "5.4.5 Daily user sending quota exceeded"],
      sender: ["from", 553, "Not your address"],
    },
    read: async ({ parsed, recipients, headers }) => {
      const pairs = ({ value }) => value.map(({ name, address }) => [name, address]);
      return {
        from: pairs(parsed.from),
        to: pairs(parsed.to),
        cc: pairs(parsed.cc),
        bcc: headers.bcc ?? recipients.slice(2),
        replyTo: pairs(parsed.replyTo),
        headers: {
          "List-Unsubscribe": headers["list-unsubscribe"],
          "X-Note": await words(headers["x-note"]),
        },
        files: parsed.attachments.map((file) => [file.filename, file.contentType, file.content]),
      };
    },
  },
].map((peer) => ({ ...peer, name: peer.provider.name }));
