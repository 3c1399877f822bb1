import { join } from "node:path";
import { build } from "esbuild";
import { expect, onTestFinished } from "vitest";
import { detectHost } from "../../core/host/detect/index.js";
import { writtenPath } from "../../core/host/detect/language.js";
import { importExtension, moduleSystemOf } from "../../core/host/detect/module-system.js";
import { inHostLanguage } from "../../core/host/plan/language.js";
import { packageRoot } from "../../core/package-root.js";
import { compile, startApp } from "./app.js";
import { cli, edit, read, tempDir, writeFiles } from "./cli.js";
import { RESEND_SECRET, resendCall } from "./signed-calls.js";
import { startSmtpServer } from "./smtp-server.js";

/** The last step in the list belongs to the condition's `then` branch, and must not run a second time. */
export const TRIAL = {
  id: "trial",
  trigger: { type: "event", event: "trial.expiring" },
  steps: [
    { id: "remind", type: "send", template: "reminder", subject: "Two days left, {{name}}" },
    { id: "pause", type: "delay", duration: "2d" },
    {
      id: "converted",
      type: "condition",
      field: "user.hasConverted",
      operator: "equals",
      value: false,
      thenSteps: ["last"],
      elseSteps: [],
    },
    { id: "last", type: "send", template: "follow-up", subject: "Last chance" },
  ],
};

export const SECRETS = {
  EMAIL_AUTOMATION_SECRET: "trigger-secret",
  CRON_SECRET: "cron-secret",
  UNSUBSCRIBE_BASE_URL: "https://shop.example/api/automations/unsubscribe",
  UNSUBSCRIBE_SECRET: "unsubscribe-secret",
  RESEND_WEBHOOK_SECRET: RESEND_SECRET,
};

/** Takes an app through Init, Template, Automation and Send. `run(args, input)` is the CLI; gives Send's reply. */
export async function generateTrial(run, sendFlags) {
  await run(["init", "--provider", "nodemailer", "--from", "Shop <hello@shop.example>"]);
  await run(["template", "reminder", "--kind", "trial-ending"]);
  await run(["automation", "add", "--file", "-"], JSON.stringify(TRIAL));
  return run(["send", ...sendFlags]);
}

/** Fills in `loadData` as a user would: whoever has "paid" in their address has converted. */
function writeLoadData(root, file) {
  const before = read(root, file);
  const after = before.replace(
    /async loadData\(\) \{.*?return \{\};/s,
    'async loadData(run) {\n    return { user: { hasConverted: run.to.includes("paid") } };',
  );
  expect(after).not.toBe(before);
  writeFiles(root, { [file]: after });
}

/** Writes the hook, and gives this SMTP app Resend's webhook, so that one build has mail and a signature to check. */
export async function finishTrial(root) {
  const host = detectHost(root);
  writeLoadData(root, writtenPath(host, `${host.layout.lib}/automations.ts`));
  const { outputFiles } = await build({
    stdin: {
      contents: 'import { provider } from "./resend.ts"; export const webhook = provider.webhook;',
      resolveDir: join(packageRoot, "scaffolds/runtime/providers"),
    },
    bundle: true,
    write: false,
    platform: "node",
    target: "es2020",
    format: "esm",
    external: ["resend"],
  });
  // The app doesn't have Resend's SDK, and a webhook doesn't use it.
  const code = outputFiles[0].text.replace('import("resend")', "undefined");
  const { files } = await inHostLanguage(host, {
    files: [{ path: `${host.layout.runtime}/webhook.ts`, content: code, policy: "generated" }],
  });
  writeFiles(root, { [files[0].path]: `// @ts-nocheck\n${files[0].content}` });
  const isCommonJs = host.language === "javascript" && moduleSystemOf(host) === "commonjs";
  const imported = isCommonJs
    ? 'const { webhook } = require("./webhook");'
    : `import { webhook } from "./webhook${importExtension(host)}";`;
  const value = host.language === "javascript" ? "webhook" : "webhook: webhook as never";
  edit(root, writtenPath(host, `${host.layout.runtime}/backend.ts`), (text) =>
    text
      .replace("store, provider,", `store, provider: { ...provider, ${value} },`)
      .replace("/** Joins", `${imported}\n\n$&`),
  );
}

export async function expectMistakesNotToCompile(root, extension) {
  const lines = [
    `import { trigger } from "./lib/automations${extension}";`,
    `import { sendEmail } from "./lib/email${extension}";`,
    'const to = "a@example.com";',
    'void trigger("trial.expiring", { to });',
    'void sendEmail({ to, template: "welcome" });',
    'void sendEmail({ to, template: "reminder", props: { upgradeUrl: "u" }, idempotencyKey: "k" });',
    'void trigger("trial.expirnig", { to });',
    'void sendEmail({ to, template: "reminder", props: { upgradeUrl: 1 } });',
    'void sendEmail({ to, template: "reminder" });',
    'void sendEmail({ to, template: "welcome", props: { nmae: "Ada" } });',
    'void sendEmail({ to, template: "nothing" });',
  ];
  writeFiles(root, { "src/mistakes.ts": lines.join("\n") });
  const errors = [...(await compile(root, "--noEmit")).matchAll(/^(\S+)\((\d+),/gm)];
  expect(errors.map(([, file, line]) => `${file}:${line}`)).toEqual(
    [7, 8, 9, 10, 11].map((line) => `src/mistakes.ts:${line}`),
  );
  writeFiles(root, { "src/mistakes.ts": lines.slice(0, 6).join("\n") });
}

export function post(url, secret, body) {
  const headers = { authorization: `Bearer ${secret}`, "content-type": "application/json" };
  return fetch(url, { method: "POST", headers, body: JSON.stringify(body) });
}

const DATA = {
  name: "O'Neil & Co",
  upgradeUrl: "https://shop.example/up?a=1&b=2",
  user: { hasConverted: false },
};
const event = (to) => ({ event: "trial.expiring", to, data: DATA });

async function expectGuards(route) {
  expect((await post(route(), "wrong", event("a@example.com"))).status).toBe(401);
  expect((await post(route("/tick"), "wrong", {})).status).toBe(401);
  const headers = { authorization: `Bearer ${SECRETS.CRON_SECRET}` };
  expect((await fetch(route("/tick"), { headers })).status).toBe(200);
  const badBody = await post(route(), SECRETS.EMAIL_AUTOMATION_SECRET, event("nobody"));
  expect([badBody.status, await badBody.text()]).toEqual([400, expect.stringContaining("to")]);
  const huge = { ...event("a@example.com"), data: { text: "x".repeat(300_000) } };
  expect((await post(route(), SECRETS.EMAIL_AUTOMATION_SECRET, huge)).status).toBe(413);
}

/** As a mailbox does it: a form in either encoding, with no Origin and no cookie. */
async function unsubscribe(route, mail) {
  const link = `${route("/unsubscribe")}${new URL(/<(.*)>/.exec(mail.headers["list-unsubscribe"])[1]).search}`;
  expect(await (await fetch(link)).text()).toContain("Unsubscribe?");
  for (const body of [new FormData(), new URLSearchParams()]) {
    body.set("List-Unsubscribe", "One-Click");
    expect((await fetch(link, { method: "POST", body, redirect: "manual" })).status).toBe(200);
  }
}

async function bounce(route, to) {
  const call = resendCall({ type: "email.bounced", data: { to: [to], bounce: { type: "Permanent" } } });
  expect((await fetch(route("/webhook"), { ...call, body: `${call.body} ` })).status).toBe(401);
  expect(await (await fetch(route("/webhook"), call)).json()).toEqual({ ok: true, events: 1 });
}

/** Makes Node's clock three days fast. */
function laterClock() {
  const folder = tempDir({
    "clock.cjs": "const { now } = Date;\nDate.now = () => now() + 3 * 86_400_000;\n",
  });
  return { NODE_OPTIONS: `--require ${folder}/clock.cjs` };
}

/**
 * Starts the built app and four trials, of which one pays, one unsubscribes and one bounces. It kills the app during
 * the delay and starts it again days later. `also(url)` makes further checks on the first start.
 * `pathOf` is for an app whose settings move the routes.
 */
export async function expectTrialDelivered(
  root,
  { also = async (_url) => {}, pathOf = (path) => path } = {},
) {
  const smtp = await startSmtpServer();
  onTestFinished(smtp.close);
  const env = { ...smtp.env, ...SECRETS, NODE_ENV: "production" };

  const first = await startApp(root, env);
  const route = (name = "") => first.url + pathOf(`/api/automations${name}`);
  await expectGuards(route);
  const recipients = ["free", "paid", "left", "gone"].map((name) => `${name}@example.com`);
  const replies = await Promise.all(
    recipients.map((to) => post(route(), SECRETS.EMAIL_AUTOMATION_SECRET, event(to))),
  );
  expect(
    replies.map(({ status }) => status < 300),
    first.output(),
  ).toEqual([true, true, true, true]);
  expect(smtp.mails, first.output()).toHaveLength(4);
  for (const mail of smtp.mails) {
    expect(mail.subject).toBe("Two days left, O'Neil & Co");
    expect(mail.text).toContain("Hi O'Neil & Co,");
    expect(mail.text).toContain("https://shop.example/up?a=1&b=2");
    expect(mail.html).toContain('href="https://shop.example/up?a=1&b=2"');
    expect(mail.html).toContain("O&#x27;Neil &amp; Co");
  }
  await unsubscribe(
    route,
    smtp.mails.find(({ to }) => to === "left@example.com"),
  );
  await bounce(route, "gone@example.com");
  await also(first.url);
  await first.kill();

  // No request reaches our routes from here, so only a worker that starts with the server can wake the runs.
  const second = await startApp(root, { ...env, ...laterClock() });
  const live = async () => {
    const { runs } = (await cli(root, ["runs", "list", "--json"])).json;
    return runs.filter(({ state }) => !["completed", "cancelled", "exited"].includes(state));
  };
  await expect.poll(live, { timeout: 60_000, interval: 200 }).toEqual([]);
  await second.kill("SIGTERM");
  expect(smtp.mails.slice(4).map(({ to, subject }) => [to, subject])).toEqual([
    ["free@example.com", "Last chance"],
  ]);
}

/** The fixtures' own route, which must go on refusing a form from another site. */
export async function expectOwnCsrfCheck(url) {
  const form = { method: "POST", body: new URLSearchParams({ item: "1" }) };
  expect((await fetch(`${url}/cart`, form)).status).toBe(403);
  expect((await fetch(`${url}/cart`, { ...form, headers: { origin: "https://other.example" } })).status).toBe(
    403,
  );
}
