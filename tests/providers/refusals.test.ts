import { describe, expect, onTestFinished, test, vi } from "vitest";
import { provider as nodemailer } from "../../scaffolds/runtime/providers/nodemailer.js";
import { provider as ses } from "../../scaffolds/runtime/providers/ses.js";
import { sesError, startSesServer } from "../support/ses-server.js";
import { startSmtpServer } from "../support/smtp-server.js";
import { connect, message, started } from "./peers.js";

const summary = ({ status, about, cause, unproven }) =>
  [status, about, cause, unproven && "unproven"].filter(Boolean).join(" ");

async function smtpAnswer(fault, mail = message) {
  const server = await started(startSmtpServer({ fault, login: { user: "acme", pass: "dummy-password" } }));
  return summary(await connect(nodemailer, server.env).send(mail));
}

const at = (when, fault) => (stage) => (stage === when ? fault : undefined);

describe("smtp", () => {
  test.each([
    ["connect", 421, "Busy", "retry provider"],
    ["connect", 450, "Later", "retry provider"],
    ["auth", 454, "Temporary authentication failure", "retry provider"],
    ["from", 451, "4.3.0 Later", "retry provider"],
    ["to", 421, "4.2.1 Closing", "retry provider"],
    ["data", 421, "Later", "retry provider"],
    ["data", 454, "Throttling failure: Maximum sending rate exceeded", "retry provider"],
    ["to", 452, "4.2.2 Mailbox over its daily message quota", "retry recipient"],
    ["to", 450, "4.7.1 Greylisted, come back later", "retry recipient"],
    ["to", 450, "4.1.2 Recipient address rejected: Domain not found", "retry recipient"],
    ["to", 450, "4.1.8 Sender address rejected: Domain not found", "retry"],
    ["to", 451, "4.3.0 <greylist@example.com>: Temporary lookup failure", "retry"],
    ["data", 451, "Later", "retry"],

    ["to", 550, "5.1.1 <ada@example.com>: host mx.example.com said: 554 Relay access denied", "failed"],
    ["to", 550, "5.7.1 host mx.example.com said: 550 5.4.5 Daily sending quota exceeded", "failed"],
    ["to", 550, "5.7.1 host mx.example.com said: 553 Sender address rejected", "failed"],
    ["to", 550, "5.1.1 Relay access denied", "failed"],
    ["to", 550, "5.4.1 Recipient address rejected: Access denied", "failed"],
    ["to", 552, "5.2.2 Mailbox over quota", "failed"],
    ["from", 552, "Too big", "failed"],
    ["from", 550, "5.3.4 Too big", "failed"],
    ["data", 554, "Spam", "failed"],

    ["to", 554, "5.7.1 Relay access denied", "pause credentials unproven"],
    ["to", 550, "relay not permitted", "pause credentials unproven"],
    ["to", 554, "5.7.1 Recipient address rejected: Access denied", "pause account unproven"],
    ["to", 554, "5.7.1 Sender address rejected: Access denied", "pause sender unproven"],

    ["connect", 554, "Go away", "pause account"],
    ["auth", 535, "Wrong password", "pause credentials"],
    ["from", 530, "Log in first", "pause credentials"],
    ["from", 550, "Relaying denied", "pause credentials"],
    ["to", 530, "5.7.0 Authentication required", "pause credentials"],
    ["to", 553, "Sender address rejected: not owned by user", "pause sender"],
    ["to", 550, "5.1.7 Sender address rejected: host mx.example.com said: 550 Unknown", "pause sender"],
    ["data", 554, "Access denied", "pause credentials"],
    ["data", 454, "Throttling failure: Daily message quota exceeded", "pause quota"],
    ["from", 454, "Throttling failure: Daily message quota exceeded", "pause quota"],
  ])("at %s, %i %s is %s", async (when, code, text, expected) => {
    expect(await smtpAnswer(at(when, { code, message: text }))).toBe(expected);
  });

  test("a drop is the provider's only before the server knows the mail", async () => {
    expect(await smtpAnswer(at("connect", "drop"))).toBe("retry provider");
    expect(await smtpAnswer(at("auth", "drop"))).toBe("retry provider");
    expect(await smtpAnswer(at("to", "drop"))).toBe("retry");
  });

  test("where everyone is refused, the recipient's answer counts and not a copy's", async () => {
    const fault = (stage, address) =>
      stage === "to"
        ? { code: 550, message: address === message.to ? "Unknown" : "Relaying denied" }
        : undefined;
    expect(await smtpAnswer(fault, { ...message, cc: ["bob@example.com"] })).toBe("failed");
  });

  test("SMTP_SECURE=true on a plain port pauses, and names the setting", async () => {
    const server = await started(startSmtpServer());
    expect(await connect(nodemailer, { ...server.env, SMTP_SECURE: "true" }).send(message)).toMatchObject({
      status: "pause",
      reason: expect.stringContaining("Set SMTP_SECURE=false"),
    });
  });

  test("a TLS port without SMTP_SECURE pauses, and names the setting", async () => {
    const server = await started(startSmtpServer({ tls: "implicit" }));
    // Skips the wait for a greeting, which is three quarters of the timeout.
    const { setTimeout } = globalThis;
    const timers = vi
      .spyOn(globalThis, "setTimeout")
      .mockImplementation((run, ms, ...rest) => setTimeout(run, ms === 75_000 ? 0 : ms, ...rest));
    onTestFinished(() => timers.mockRestore());
    const adapter = connect(nodemailer, { ...server.env, SMTP_SECURE: "" }, 100_000);
    expect(await adapter.send(message)).toMatchObject({
      status: "pause",
      reason: expect.stringContaining("Set SMTP_SECURE=true"),
    });
    // Closing a TLS server while a client hangs up in mid-handshake can crash Node.
    await expect.poll(server.openConnections, { timeout: 30_000 }).toBe(0);
  });
});

const UNVERIFIED =
  "Email address is not verified. The following identities failed the check in region EU-WEST-1:";
const denied = (identity) =>
  `User 'arn:aws:iam::1:user/app' is not authorized to perform 'ses:SendEmail' on resource 'arn:aws:ses:eu-west-1:1:identity/${identity}'`;

test.each([
  [`${UNVERIFIED} Acme <Hello@example.com>`, "pause sender"],
  [`${UNVERIFIED} ada@example.com, hello@example.com.`, "pause sender"],
  [`${UNVERIFIED} ada@example.com`, "failed"],
  ["Email address is not verified.", "pause sender unproven"],
  ["Sending paused for this account.", "pause account"],
  [denied("example.com"), "pause credentials"],
  [denied("hello@example.com"), "pause credentials"],
  [denied("ada@example.com"), "pause credentials unproven"],
])("SES's %s is %s, over HTTP and over SMTP", async (said, expected) => {
  const [status, name, prefix] = said.startsWith("User")
    ? [403, "AccessDeniedException", "Access denied"]
    : [400, "MessageRejected", "Message rejected"];
  const server = await started(startSesServer({ fault: () => sesError(status, name, said) }));
  expect(summary(await connect(ses, server.env).send(message))).toBe(expected);
  expect(await smtpAnswer(at("data", { code: 554, message: `${prefix}: ${said}` }))).toBe(expected);
});
