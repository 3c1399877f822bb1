import { expect, onTestFinished } from "vitest";
import { compile, startApp } from "./app.js";
import { cli, read, writeFiles } from "./cli.js";
import { startSmtpServer } from "./smtp-server.js";

/** The last step in the list belongs to the condition's `then` branch, and must not run a second time. */
export const TRIAL = {
  id: "trial",
  trigger: { type: "event", event: "trial.expiring" },
  steps: [
    { id: "remind", type: "send", template: "reminder", subject: "Two days left, {{name}}" },
    { id: "pause", type: "delay", duration: "8s" },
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
};

/** Takes an app through Init, Template, Automation and Send. `run(args, input)` is the CLI; gives Send's reply. */
export async function generateTrial(run, sendFlags) {
  await run(["init", "--provider", "nodemailer", "--from", "Shop <hello@shop.example>"]);
  await run(["template", "reminder", "--kind", "trial-ending"]);
  await run(["automation", "add", "--file", "-"], JSON.stringify(TRIAL));
  return run(["send", ...sendFlags]);
}

/** Fills in `loadData` as a user would: whoever has "paid" in their address has converted. */
export function writeLoadData(root, file) {
  const before = read(root, file);
  const after = before.replace(
    /async loadData\(_run\) \{.*?return \{\};/s,
    'async loadData(run) {\n    return { user: { hasConverted: run.to.includes("paid") } };',
  );
  expect(after).not.toBe(before);
  writeFiles(root, { [file]: after });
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

/** Starts the built app, triggers two trials, kills the app during the delay, and starts it again. */
export async function expectTrialDelivered(root, { ticks = false, env: more = {} } = {}) {
  const smtp = await startSmtpServer();
  onTestFinished(smtp.close);
  const env = { ...smtp.env, ...SECRETS, NODE_ENV: "production", ...more };
  const data = {
    name: "O'Neil & Co",
    upgradeUrl: "https://shop.example/up?a=1&b=2",
    user: { hasConverted: false },
  };
  const event = (to) => ({ event: "trial.expiring", to, data });

  const first = await startApp(root, env);
  const route = `${first.url}/api/automations`;
  expect((await post(route, "wrong", event("a@example.com"))).status).toBe(401);
  const badBody = await post(route, SECRETS.EMAIL_AUTOMATION_SECRET, event("nobody"));
  expect([badBody.status, await badBody.text()]).toEqual([400, expect.stringContaining("to")]);
  const huge = { ...event("a@example.com"), data: { text: "x".repeat(300_000) } };
  expect((await post(route, SECRETS.EMAIL_AUTOMATION_SECRET, huge)).status).toBe(413);
  const recipients = ["free@example.com", "paid@example.com"];
  const replies = await Promise.all(
    recipients.map((to) => post(route, SECRETS.EMAIL_AUTOMATION_SECRET, event(to))),
  );
  expect(
    replies.map(({ ok }) => ok),
    first.output(),
  ).toEqual([true, true]);
  await first.kill();

  expect(smtp.mails).toHaveLength(2);
  for (const mail of smtp.mails) {
    expect(mail.subject).toBe("Two days left, O'Neil & Co");
    expect(mail.text).toContain("Hi O'Neil & Co,");
    expect(mail.text).toContain("https://shop.example/up?a=1&b=2");
    expect(mail.html).toContain('href="https://shop.example/up?a=1&b=2"');
    expect(mail.html).toContain("O&#x27;Neil &amp; Co");
  }

  const second = await startApp(root, env);
  const finished = async () => {
    if (ticks) await post(`${second.url}/api/automations/tick`, SECRETS.CRON_SECRET, {});
    const { json } = await cli(root, ["runs", "list", "--state", "completed", "--json"], { env: more });
    return json.runs?.length;
  };
  await expect.poll(finished, { timeout: 90_000, interval: 500 }).toBe(2);
  expect(smtp.mails.slice(2).map(({ to, subject }) => [to, subject])).toEqual([
    ["free@example.com", "Last chance"],
  ]);
  return { app: second, smtp };
}
