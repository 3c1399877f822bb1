import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { provider as nodemailer } from "../../scaffolds/runtime/providers/nodemailer.js";
import { provider as resend } from "../../scaffolds/runtime/providers/resend.js";
import { provider as sendgrid } from "../../scaffolds/runtime/providers/sendgrid.js";
import { provider as ses } from "../../scaffolds/runtime/providers/ses.js";
import { decodeSendTag } from "../../scaffolds/runtime/providers/support/webhook.js";
import { resendError, startResendServer } from "../support/resend-server.js";
import { sendgridError, startSendgridServer } from "../support/sendgrid-server.js";
import { sesError, startSesServer } from "../support/ses-server.js";
import { startSmtpServer } from "../support/smtp-server.js";
import { connect, message, sendInChild, started } from "./peers.js";

const tagged = { ...message, sendId: "run:1/welcome" };

async function answerTo(provider, start, reply) {
  const server = await started(start({ fault: () => reply }));
  return connect(provider, server.env).send(message);
}

describe("resend", () => {
  test.each([tagged.sendId, "ü".repeat(300)])(
    "a lost reply, then a later retry: one mail (%#)",
    async (sendId) => {
      const server = await started(startResendServer({ fault: () => "drop" }));
      const adapter = connect(resend, server.env);
      expect(await adapter.send({ ...message, sendId })).toMatchObject({ status: "unknown" });
      server.fault = undefined;
      vi.setSystemTime(Date.now() + 3_600_000);
      onTestFinished(() => vi.useRealTimers());
      expect(await adapter.send({ ...message, sendId })).toEqual({ status: "sent", messageId: "mail-1" });
      expect(server.requests[1].raw).toBe(server.requests[0].raw);
      expect(server.mails).toHaveLength(1);
    },
  );

  test("tags the send, and fails its key with another body", async () => {
    const server = await started(startResendServer());
    const adapter = connect(resend, server.env);
    await adapter.send(tagged);
    expect(decodeSendTag(server.mails[0].body.tags[0].value)).toBe(tagged.sendId);
    expect(await adapter.send({ ...tagged, subject: "Other" })).toMatchObject({ status: "failed" });
  });

  test.each([
    [resendError(409, "concurrent_idempotent_requests", "Busy"), { status: "retry" }],
    [resendError(429, "rate_limit_exceeded", "Slow", { "ratelimit-reset": "2" }), { retryAfterMs: 2000 }],
    [resendError(429, "monthly_quota_exceeded", "Over"), { cause: "quota" }],
    [resendError(400, "validation_error", "API key is invalid"), { cause: "credentials" }],
    [{ status: 200, body: "<h1>A captive portal</h1>" }, { status: "unknown" }],
  ])("reads answer %#", async (reply, expected) => {
    expect(await answerTo(resend, startResendServer, reply)).toMatchObject(expected);
  });

  test("a key with a line break inside pauses, unquoted", async () => {
    const server = await started(startResendServer());
    const outcome = await connect(resend, { ...server.env, RESEND_API_KEY: "re_abc\ndef" }).send(message);
    expect(outcome).toMatchObject({ status: "pause", reason: expect.stringContaining("RESEND_API_KEY") });
    expect(outcome.reason).not.toContain("re_abc");
  });
});

describe("sendgrid", () => {
  test("tags the send, and keeps the mail's headers out of the HTTP request", async () => {
    const server = await started(startSendgridServer());
    await connect(sendgrid, server.env).send({ ...tagged, headers: { Authorization: "mine" } });
    expect(decodeSendTag(server.mails[0].body.custom_args.send_id)).toBe(tagged.sendId);
  });

  test("reads X-RateLimit-Reset as a time", async () => {
    vi.setSystemTime(1_800_000_000_000);
    onTestFinished(() => vi.useRealTimers());
    const reply = sendgridError(429, "Slow", { "x-ratelimit-reset": "1800000030" });
    expect(await answerTo(sendgrid, startSendgridServer, reply)).toMatchObject({ retryAfterMs: 30_000 });
  });

  test("reads a refusal in a folder named c++", async () => {
    const cwd = vi.spyOn(process, "cwd").mockReturnValue("/code/c++");
    onTestFinished(() => cwd.mockRestore());
    expect(await answerTo(sendgrid, startSendgridServer, sendgridError(400, "No"))).toMatchObject({
      status: "failed",
    });
  });
});

describe("ses", () => {
  test("tags the send, names the configuration set, and spells a domain in ASCII", async () => {
    const server = await started(startSesServer());
    await connect(ses, { ...server.env, SES_CONFIGURATION_SET: "events" }).send({
      ...tagged,
      to: "a@bücher.example",
    });
    expect(server.mails).toMatchObject([
      { to: "a@xn--bcher-kva.example", body: { ConfigurationSetName: "events" } },
    ]);
    expect(decodeSendTag(server.mails[0].body.EmailTags[0].Value)).toBe(tagged.sendId);
  });

  test.each([
    [400, "ThrottlingException", "Rate exceeded", { status: "retry", about: "provider" }],
    [400, "AccountSuspendedException", "Suspended", { cause: "account" }],
    [400, "SendingPausedException", "Paused", { cause: "account" }],
    [404, "NotFoundException", "No such configuration set", { cause: "account" }],
    [400, "MailFromDomainNotVerifiedException", "Unverified", { cause: "sender" }],
    [400, "MessageRejected", "Email address is not verified: othello@example.com", { status: "failed" }],
    [400, "ExpiredTokenException", "Expired", { cause: "credentials" }],
  ])("reads %i %s", async (status, name, said, expected) => {
    expect(await answerTo(ses, startSesServer, sesError(status, name, said))).toMatchObject(expected);
  });

  test("its own variables win over AWS's, and take no session token from them", async () => {
    const server = await started(startSesServer());
    const platform = { AWS_ACCESS_KEY_ID: "ASIAPLATFORM", AWS_SESSION_TOKEN: "platform-token" };
    const own = {
      SES_ACCESS_KEY_ID: "AKIADUMMY",
      SES_SECRET_ACCESS_KEY: "dummy-own",
      SES_REGION: "eu-north-1",
    };
    const env = { ...server.env, ...platform, ...own };
    // In a child, where the SDK itself can see the variables too.
    expect(await sendInChild("ses", env)).toMatchObject({ status: "sent" });
    expect(server.requests[0].headers.authorization).toContain("/eu-north-1/ses/");
    await connect(ses, { ...env, SES_SESSION_TOKEN: "own-token" }).send(message);
    await connect(ses, { ...server.env, AWS_SESSION_TOKEN: "role-token" }).send(message);
    const tokens = server.requests.map(({ headers }) => headers["x-amz-security-token"]);
    expect(tokens).toEqual([undefined, undefined, "own-token", "role-token"]);
  });

  test("takes keys from a profile, and pauses on a profile that isn't there", async () => {
    const server = await started(startSesServer());
    const folder = await mkdtemp(join(tmpdir(), "aws-"));
    onTestFinished(() => rm(folder, { recursive: true }));
    const file = join(folder, "credentials");
    await writeFile(file, "[mail]\naws_access_key_id=AKIADUMMY\naws_secret_access_key=dummy\n");
    const { AWS_ACCESS_KEY_ID: _id, AWS_SECRET_ACCESS_KEY: _key, ...env } = server.env;
    const files = { AWS_SHARED_CREDENTIALS_FILE: file, AWS_CONFIG_FILE: join(folder, "config") };
    expect(await sendInChild("ses", { ...env, ...files, AWS_PROFILE: "mail" })).toMatchObject({
      status: "sent",
    });
    expect(await sendInChild("ses", { ...env, ...files, AWS_PROFILE: "typo" })).toMatchObject({
      cause: "credentials",
    });
  });
});

describe("smtp", () => {
  async function sendWith(fault, mail = message, timeoutMs = undefined) {
    const server = await started(startSmtpServer({ fault }));
    return { server, outcome: await connect(nodemailer, server.env, timeoutMs).send(mail) };
  }

  test("works without a login, reuses connections, and keeps List-Unsubscribe on one line", async () => {
    const server = await started(startSmtpServer());
    const adapter = connect(nodemailer, server.env);
    const link = `<https://example.com/?t=${"x".repeat(200)}>`;
    const first = await adapter.send({ ...tagged, headers: { "List-Unsubscribe": link } });
    expect(server.mails[0].raw.split("\r\n")).toContain(`List-Unsubscribe: ${link}`);
    for (const _ of [1, 2, 3, 4]) expect(await adapter.send(tagged)).toEqual(first);
    expect(server.connections).toBeLessThanOrEqual(2);
  });

  test.each(["connect", "from", "to"])("a drop or a stall at %s is a retry", async (when) => {
    for (const how of ["drop", "stall"]) {
      const { server, outcome } = await sendWith((stage) => (stage === when ? how : undefined), message, 500);
      expect(outcome).toMatchObject({ status: "retry" });
      expect(server.mails).toEqual([]);
    }
  });

  test("a refused copy is still sent; a refused recipient is never retried once the copies went", async () => {
    const mail = { ...message, cc: ["bob@example.com"] };
    const refusing = (who) => (stage, address) =>
      stage === "to" && address === who ? { code: 450 } : undefined;
    expect((await sendWith(refusing("bob@example.com"), mail)).outcome).toMatchObject({ status: "sent" });
    expect((await sendWith(refusing(message.to), mail)).outcome).toMatchObject({ status: "failed" });
  });

  test("goes on after the server restarts", async () => {
    const first = await startSmtpServer();
    const adapter = connect(nodemailer, first.env);
    await adapter.send(message);
    await first.close();
    const second = await started(startSmtpServer({ port: first.port }));
    let outcome = await adapter.send(message);
    if (outcome.status === "retry") outcome = await adapter.send(message);
    expect([outcome.status, second.mails.length]).toEqual(["sent", 1]);
  });

  test.each(["implicit", "starttls"])("%s TLS checks the certificate, and lets a script end", async (tls) => {
    const server = await started(startSmtpServer({ tls }));
    expect(await connect(nodemailer, server.env).send(message)).toMatchObject({
      status: "retry",
      reason: expect.stringMatching(/certificate/),
    });
    const trusting = { ...server.env, NODE_TLS_REJECT_UNAUTHORIZED: "0" };
    expect(await sendInChild("nodemailer", trusting)).toMatchObject({ status: "sent" });
  });

  test("names a port that is none", async () => {
    expect(
      await connect(nodemailer, { SMTP_HOST: "127.0.0.1", SMTP_PORT: "smtp" }).send(message),
    ).toMatchObject({
      status: "pause",
      reason: expect.stringContaining("SMTP_PORT"),
    });
  });
});
