import { scan } from "../../core/scanner/index.js";
import { tempDir } from "../support/cli.js";

/** `send(html)` in mail.ts, through Nodemailer. */
export const MAILER = {
  "mail.ts": `import nodemailer from "nodemailer";
const transport = nodemailer.createTransport({ host: process.env.SMTP_HOST });
export function send(html) {
  return transport.sendMail({ to: "a@example.com", html });
}`,
};

export const EXPRESS = `import express from "express"; const app = express();`;

export const scanned = (files, options?) =>
  scan(tempDir({ "package.json": { name: "acme" }, ...files }), options);

/** Each trigger as `KIND LABEL`, sorted. Fails if a sender was left unreached. */
export async function triggersIn(files) {
  const { triggers, unreached } = await scanned({ ...MAILER, ...files });
  if (unreached.length > 0) throw new Error(`Unreached: ${JSON.stringify(unreached)}`);
  return triggers.map(({ kind, label }) => `${kind} ${label}`).sort();
}

export const sendsByLabel = ({ triggers }) =>
  Object.fromEntries(triggers.map(({ label, sends }) => [label, sends.toSorted()]));

export const variablesByName = ({ templates }) =>
  Object.fromEntries(templates.map(({ name, variables }) => [name, variables.toSorted()]));
