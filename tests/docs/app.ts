import { chmodSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { readConfig } from "../../core/host/config/read.js";
import { openHostStore } from "../../core/host/store.js";
import { packageRoot } from "../../core/package-root.js";
import * as welcome from "../../scaffolds/emails/welcome.js";
import { createDelay } from "../../scaffolds/runtime/delays/cron.js";
import { createAutomations } from "../../scaffolds/runtime/engine/create.js";
import { createMailer } from "../../scaffolds/runtime/mail/mailer.js";
import { cli, read, TYPESCRIPT_APP, writeFiles } from "../support/cli.js";
import { TRIAL } from "../support/trial.js";

const FILES = {
  ...TYPESCRIPT_APP,
  "list.csv": "email,name\nada@example.com,Ada\n",
  "bounces.csv": "email\ngone@example.com\n",
  "views/invite.hbs": "<html><body><p>Join {{team}}</p></body></html>",
  "mail.ts": `import { readFileSync } from "node:fs";
import Handlebars from "handlebars";
import nodemailer from "nodemailer";
const html = Handlebars.compile(readFileSync("views/invite.hbs", "utf8"));
export const invite = (to, team) => nodemailer.createTransport({}).sendMail({ to, html: html({ team }) });`,
  "packages/mail/emails/auth/reset.tsx": "export default () => <p>Reset</p>;",
  "emails/spring-news.tsx": `export const subject = "News";
export default () => <p>Spring is here, and so is our news.</p>;`,
  // Nothing is installed, and a person at a terminal would answer each question with Enter.
  "bin/email-automater": `#!/bin/sh
case "$*" in *--json*) ;; *) set -- "$@" --yes ;; esac
exec node "${join(packageRoot, "dist/cli.js")}" "$@" --no-install
`,
};

/** One run that waits, and one whose mail may or may not have gone. */
async function startRuns(root) {
  const { config } = readConfig(root);
  const adapter = {
    name: "test",
    limits: { perSecond: 1000, concurrency: 1 },
    idempotencyWindowMs: 0,
    send: async () => ({ status: "unknown", reason: "no answer" }),
    close: async () => {},
  };
  const templates = { reminder: { module: welcome, required: [] } };
  const mailer = createMailer({ config: () => config, templates, adapter, env: {} });
  const store = await openHostStore(root, {}, { create: true });
  const app = createAutomations({ config: () => config, mailer, store, delay: createDelay(), log: () => {} });
  await app.trigger("trial.expiring", { to: "ada@example.com" });
  await app.close();
  return (await cli(root, ["runs", "list", "--json"])).json.runs[0].id;
}

/** An app that has what the docs' examples name. Gives the id of a run in it. */
export async function makeExampleApp(root) {
  writeFiles(root, FILES);
  chmodSync(join(root, "bin/email-automater"), 0o755);
  for (const line of [
    "init --provider resend --from hello@acme.dev",
    "template reminder --kind trial-ending",
    "template receipt",
    "template password-reset",
    "automation add --preset onboarding",
    "automation add --file -",
    "send --delay inline",
    "export --format go --out internal/emails",
  ]) {
    const { json } = await cli(root, [...line.split(" "), "--json", "--no-install"], {
      input: JSON.stringify(TRIAL),
    });
    expect(json, line).toMatchObject({ ok: true });
  }
  writeFiles(root, { "utils/email/render.ts": `// Ours.\n${read(root, "utils/email/render.ts")}` });
  return startRuns(root);
}
