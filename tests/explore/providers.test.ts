import { expect, test } from "vitest";
import { EXPRESS, scanned } from "./support.js";

const MESSAGE = `{ to: "a@example.com", subject: "Hi", html: "<p>Hi</p>" }`;

// The provider, how it is set up, and the statements that send.
test.each([
  ["nodemailer", `import mailer from "nodemailer"; const t = mailer.createTransport({});`, "t.sendMail(M)"],
  ["nodemailer", `import * as n from "nodemailer";`, "n.createTransport({}).sendMail(M)"],
  [
    "nodemailer",
    `const { createTransport: make } = require("nodemailer"); let t; const get = () => (t ??= make({}));`,
    "get().sendMail(M)",
  ],
  [
    "nodemailer",
    `import n = require("nodemailer"); class Box { constructor() { this.t = n.createTransport({}); } }`,
    "new Box().t.sendMail(M)",
  ],
  [
    "nodemailer",
    `import n from "nodemailer"; import promisify from "es6-promisify"; const t = n.createTransport({});`,
    "const go = promisify(t.sendMail, t); go(M)",
  ],
  ["resend", `import { Resend as Client } from "resend"; const r = new Client();`, "r.emails.send(M)"],
  ["resend", "", `const { Resend } = await import("resend"); new Resend().batch.send([M])`],
  ["resend", "", `fetch("https://api.resend.com/emails", { method: "POST", body: JSON.stringify(M) })`],
  ["sendgrid", `const sg = require("@sendgrid/mail"); sg.setApiKey(process.env.KEY);`, "sg.send(M)"],
  ["sendgrid", `import axios from "axios";`, `axios.post("https://api.sendgrid.com/v3/mail/send", M)`],
  [
    "ses",
    `import { SESClient, SendEmailCommand } from "@aws-sdk/client-ses"; const c = new SESClient({});`,
    "const command = new SendEmailCommand(M); await c.send(command)",
  ],
  ["ses", `import { SESv2 } from "@aws-sdk/client-sesv2";`, "new SESv2({}).sendEmail(M)"],
  ["ses", `const AWS = require("aws-sdk"); const ses = new AWS.SES();`, "ses.sendEmail(M).promise()"],
  ["postmark", `import { ServerClient } from "postmark"; const c = new ServerClient("");`, "c.sendEmail(M)"],
  [
    "mailgun",
    `import Mailgun from "mailgun.js"; const c = new Mailgun(FormData).client({});`,
    `c.messages.create("example.com", M)`,
  ],
  ["mailgun", `const c = require("mailgun-js")({});`, "c.messages().send(M)"],
  [
    "brevo",
    `import { TransactionalEmailsApi } from "@getbrevo/brevo";`,
    "new TransactionalEmailsApi().sendTransacEmail(M)",
  ],
  [
    "mailjet",
    `import Mailjet from "node-mailjet"; const c = Mailjet.apiConnect("", "");`,
    `c.post("send", { version: "v3.1" }).request(M)`,
  ],
  ["mailersend", `import { MailerSend } from "mailersend";`, "new MailerSend({}).email.send(M)"],
  ["mailtrap", `import { MailtrapClient } from "mailtrap";`, "new MailtrapClient({}).send(M)"],
  [
    "mandrill",
    `const c = require("@mailchimp/mailchimp_transactional")("");`,
    "c.messages.send({ message: M })",
  ],
  ["sparkpost", `import SparkPost from "sparkpost";`, `new SparkPost("").transmissions.send(M)`],
  ["loops", `import { LoopsClient } from "loops";`, `new LoopsClient("").sendTransactionalEmail(M)`],
  ["plunk", `import Plunk from "@plunk/node";`, `new Plunk("").emails.send(M)`],
  ["azure", `import { EmailClient } from "@azure/communication-email";`, `new EmailClient("").beginSend(M)`],
  ["emailjs", `import emailjs from "@emailjs/nodejs";`, `emailjs.send("service", "template", M)`],
  [
    "supabase",
    `import { createClient } from "@supabase/supabase-js"; const s = createClient("", "");`,
    `s.auth.resetPasswordForEmail("a@example.com")`,
  ],
  [
    "firebase",
    `import { sendPasswordResetEmail } from "firebase/auth";`,
    `sendPasswordResetEmail(auth, "a@example.com")`,
  ],
])("finds %s in: %s %s", async (name, setup, call) => {
  const { providers, triggers } = await scanned({
    "app.ts": `${EXPRESS}\n${setup}\napp.post("/go", async () => { ${call.replace(/\bM\b/, MESSAGE)}; });`,
  });
  expect(providers).toMatchObject([{ name, file: "app.ts" }]);
  expect(triggers).toMatchObject([{ label: "POST /go", line: 3 }]);
});

test("gives the line that configures a provider, with its variables' names and no value", async () => {
  const result = await scanned({
    ".env": "SMTP_PASS=from-the-env-file",
    "config.js": `exports.smtp = { host: process.env.SMTP_HOST, auth: { pass: process.env.SMTP_PASS || "WRITTEN_IN_CODE" } };`,
    "mail.js": `const { smtp } = require("./config");
const transport = require("nodemailer").createTransport(smtp);
exports.send = () => transport.sendMail(${MESSAGE});`,
  });
  expect(result.providers).toEqual([
    { name: "nodemailer", file: "mail.js", line: 2, env: ["SMTP_HOST", "SMTP_PASS"] },
  ]);
  expect(JSON.stringify(result)).not.toMatch(/from-the-env-file|WRITTEN_IN_CODE/);
});

test("lists each provider behind one interface", async () => {
  const { providers, triggers } = await scanned({
    "driver.ts": "export interface Driver { deliver(html: string): void }",
    "a.ts": `import { Resend } from "resend"; import type { Driver } from "./driver";
export class A implements Driver { deliver(html) { new Resend().emails.send({ html }); } }`,
    "b.ts": `import { ServerClient } from "postmark"; import type { Driver } from "./driver";
export class B implements Driver { deliver(html) { new ServerClient("").sendEmail({ HtmlBody: html }); } }`,
    "users.ts": `import type { Driver } from "./driver";
@Controller("users") export class Users { constructor(private driver: Driver) {} @Post() add() { this.driver.deliver("<p>Hi</p>"); } }`,
  });
  expect(providers.map(({ name }) => name)).toEqual(["resend", "postmark"]);
  expect(triggers).toMatchObject([{ label: "POST /users" }]);
});

test("knows an auth library that sends by itself", async () => {
  const { providers, triggers } = await scanned({
    "auth.ts": `import NextAuth from "next-auth"; import Resend from "next-auth/providers/resend";
export const { auth } = NextAuth({ providers: [Resend({ apiKey: process.env.AUTH_RESEND_KEY })] });`,
  });
  expect(providers).toMatchObject([{ name: "resend", env: ["AUTH_RESEND_KEY"] }]);
  expect(triggers).toMatchObject([{ kind: "other", label: "next-auth sign-in link", sends: ["hosted"] }]);
});

test.each([
  [`import sg from "@sendgrid/mail";`, `sg.send({ templateId: "d-1" })`, "hosted:d-1"],
  [
    `import { SendTemplatedEmailCommand as Send } from "@aws-sdk/client-ses";`,
    `ses.send(new Send({ Template: "hello", TemplateData: "{}" }))`,
    "hosted:hello",
  ],
])("names a template that the provider keeps: %s", async (setup, call, id) => {
  const { triggers } = await scanned({ "app.ts": `${EXPRESS} ${setup} app.post("/go", () => ${call});` });
  expect(triggers).toMatchObject([{ sends: [id] }]);
});
