import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "@libsql/client";
import { createElement } from "react";
import { expect, onTestFinished, test } from "vitest";
import { openHostStore } from "../../core/host/store.js";
import { packageRoot } from "../../core/package-root.js";
import { parseConfig } from "../../scaffolds/runtime/config/parse.js";
import { createDelay } from "../../scaffolds/runtime/delays/cron.js";
import { createAutomations } from "../../scaffolds/runtime/engine/create.js";
import { createAdapter } from "../../scaffolds/runtime/mail/create-adapter.js";
import { createMailer } from "../../scaffolds/runtime/mail/mailer.js";
import { provider } from "../../scaffolds/runtime/providers/ses.js";
import { read, snapshot, writeFiles } from "../support/cli.js";
import { runSql, startPostgres } from "../support/postgres.js";
import { startResendServer } from "../support/resend-server.js";
import { sesError } from "../support/ses-server.js";
import { address, CONFIG, campaign, LOG, listOf, range, recipients, storeOf } from "./support.js";

const HOUR = 3_600_000;
const QUOTA = sesError(429, "TooManyRequestsException", "Daily message quota exceeded.");
const CAP = { frequencyCap: { max: 1, per: "1d" } };

/** A campaign in an app, with the app's own engine on the same database and provider. */
async function inApp(rows, settings = {}) {
  const json = { ...CONFIG, ...settings };
  const made = await campaign({ "list.csv": listOf(rows), "automations.config.json": json });
  const store = await storeOf(made.root);
  const { env } = made.server;
  const config = () => parseConfig(json);
  const templates = { news: { module: { default: () => createElement("p", null, "Hi") }, required: [] } };
  const mailer = createMailer({ config, templates, adapter: createAdapter(provider, { env }), env });
  const app = createAutomations({ mailer, config, store, delay: createDelay(), log: () => {} });
  onTestFinished(() => app.close());
  await store.getEntry("pause");
  return { ...made, store, app, signUp: (row) => app.trigger("signup", { to: address(row) }) };
}

test("the app's pause stops a campaign with its cause, and the campaign's probe ends one that is due", async () => {
  const { server, store, bulk } = await inApp(range(1, 30));
  const value = "sending is paused (quota): no more today";
  await store.setEntry("pause", { value, expiresAt: Date.now() + HOUR });
  const { code, json } = await bulk();
  expect(code).toBe(1);
  expect(json).toMatchObject({ error: { code: "quota" }, pending: 30, failed: 0 });
  expect(json.error.hint).toContain("app's sending is paused");
  expect(server.requests).toEqual([]);

  await store.setEntry("pause", { value, expiresAt: 1 });
  expect((await bulk()).json).toMatchObject({ ok: true, sent: 30 });
  expect(await store.getEntry("pause")).toBeUndefined();
  expect(await store.getEntry("rate:ses")).toBeDefined();
});

test("a quota pauses the app too, and a wrong key in the shell doesn't", async () => {
  const { server, store, bulk } = await inApp([1, 2, 3]);
  server.fault = () => ({ status: 401, body: {} });
  expect((await bulk()).json).toMatchObject({ error: { code: "credentials" }, pending: 3 });
  expect(await store.getEntry("pause")).toBeUndefined();
  server.fault = () => QUOTA;
  expect((await bulk()).json).toMatchObject({ error: { code: "quota" }, pending: 3 });
  expect((await store.getEntry("pause")).value).toContain("quota");
});

test("another provider and the outbox neither close nor open the app's breaker", async () => {
  const { store, bulk } = await inApp(range(1, 12));
  const resend = await startResendServer();
  onTestFinished(() => resend.close());
  const due = { value: "sending is paused (quota): no more today", expiresAt: 1 };
  await store.setEntry("pause", due);
  expect((await bulk([], { env: { EMAIL_OUTBOX: "1" } })).json.sent).toBe(12);
  expect((await bulk(["--provider", "resend"], { env: resend.env })).json.sent).toBe(12);
  expect(await store.getEntry("pause")).toEqual(due);

  await store.deleteEntry("pause", due.value);
  resend.fault = () => ({ status: 402, body: {} });
  const { json } = await bulk(["--provider", "resend", "--campaign", "b"], { env: resend.env });
  expect(json.error.code).toBe("account");
  expect(await store.getEntry("pause")).toBeUndefined();
});

test("campaigns and sequences count against one cap, and capped rows go on a later run", async () => {
  const { server, bulk, inWords, signUp } = await inApp([1, 2, 3], CAP);
  await signUp(1);
  await server.waitForMails(1, 120_000);
  expect((await inWords(["--dry-run"])).stdout).toMatch(/2 +to send\s+1 +at the frequency cap/);
  expect((await bulk([], { env: { EMAIL_OUTBOX: "1" } })).json).toMatchObject({ sent: 2, capped: 1 });
  // Neither of those took a place, and a capped row uses none of the limit.
  await signUp(3);
  await server.waitForMails(2, 120_000);
  expect((await bulk(["--limit", "1"])).json).toMatchObject({ ok: true, sent: 1, pending: 2, capped: 2 });
  await signUp(2);
  expect(recipients(server)).toEqual([1, 3, 2].map(address));
  const later = await bulk([], { now: () => Date.now() + 25 * HOUR });
  expect(later.json).toMatchObject({ sent: 2, pending: 0, capped: 0 });
});

/** Runs `act` while the campaign's first mail is in flight. */
function duringFirstMail(server, act) {
  server.fault = () => {
    server.fault = undefined;
    act();
  };
}

test("a row that reaches the cap during the campaign stays pending", async () => {
  const { root, server, bulk, spawn } = await inApp([1, 2], CAP);
  writeFiles(root, { "other.csv": listOf([2]) });
  server.fault = ({ raw }) =>
    raw.includes(address(1)) && server.mails.length === 0 ? { status: 503 } : undefined;
  const child = spawn(["--concurrency", "1", "--max-attempts", "100", "--base-delay-ms", "20"]);
  await expect.poll(() => server.requests.length, { timeout: 120_000 }).toBeGreaterThan(0);
  await bulk(["--file", "other.csv", "--campaign", "other"]);
  expect(JSON.parse((await child).stdout)).toMatchObject({ ok: true, sent: 1, pending: 1, capped: 1 });
});

test("a dry run changes nothing in the folder or the database", async () => {
  const { root, store, bulk } = await inApp([1, 2], CAP);
  writeFiles(root, {
    ".git/HEAD": "",
    [LOG]: `{"v":1,"campaign":"news","email":"${address(1)}","status":"sent"}\n`,
  });
  await store.forget(address(1), 1);
  const files = () => ({ ...snapshot(root), ".email/state.db-shm": undefined });
  const before = files();
  expect((await bulk(["--dry-run"])).json.queued).toBe(1);
  expect(files()).toEqual(before);
});

test("a campaign uses the first release's tables as they are", async () => {
  const { root, store, bulk } = await inApp([1, 2, 3], CAP);
  await store.suppress(address(1), {}, 1);
  const db = createClient({ url: `file:${join(root, ".email/state.db")}` });
  onTestFinished(() => db.close());
  await db.executeMultiple(`DROP TABLE email_migrations; DROP INDEX email_runs_urgent; DROP INDEX email_runs_expiry;
    DROP INDEX email_sends_bodies; ALTER TABLE email_runs DROP priority; ALTER TABLE email_runs DROP expires_at`);
  expect((await bulk()).json).toMatchObject({ ok: true, sent: 2, skipped: { suppressed: 1 } });
  expect((await bulk(["--campaign", "b"])).json).toMatchObject({ sent: 0, capped: 2 });
  expect((await db.execute("SELECT 1 FROM sqlite_master WHERE name = 'email_migrations'")).rows).toEqual([]);
});

test("forget erases an address from every sent log, and it is still never mailed twice", async () => {
  const { root, server, bulk, call, log } = await inApp([1, 2, 3, 4]);
  const faults = { 2: "drop", 3: sesError(400, "MessageRejected", `No such user: ${address(3)}`) };
  server.fault = ({ raw }) => faults[/"p(\d)@/.exec(raw)[1]];
  await bulk();
  server.fault = undefined;
  await bulk(["--sent-log-file", "logs/june.jsonl"]);
  writeFiles(root, { [LOG]: `${read(root, LOG)}{"v":1,"campaign":"b","email":"${address(1)}","sta` });
  const people = [1, 2, 3].map(address);

  const before = read(root, LOG);
  await call(["forget", ...people, "--dry-run"]);
  expect(read(root, LOG)).toBe(before);
  expect((await call(["forget", ...people, "--yes", "--json"])).json.sentLogs).toEqual([
    LOG,
    "logs/june.jsonl",
  ]);
  for (const file of [LOG, "logs/june.jsonl"])
    expect(read(root, file).match(/p\d@/g)).toEqual(["p4@", "p4@"]);
  expect(log().every(({ v }) => v === 1)).toBe(true);
  expect((await bulk()).json).toMatchObject({
    sent: 0,
    unknown: 0,
    skipped: { alreadySent: 2, suppressed: 2 },
  });

  await call(["unsuppress", ...people]);
  expect((await bulk()).json).toMatchObject({ sent: 1, unknown: 1, skipped: { alreadySent: 2 } });
  expect(recipients(server).at(-1)).toBe(address(3));
});

test("the app's own forget reaches the log at the next campaign", async () => {
  const { root, app, bulk } = await inApp([1, 2]);
  await bulk();
  await app.forget(address(1));
  expect((await bulk()).json.skipped.alreadySent).toBe(2);
  expect(read(root, LOG)).not.toContain(address(1));
});

test("forget during a campaign loses none of its lines, and covers the mail in flight", async () => {
  const { root, server, bulk, call } = await inApp(range(1, 5));
  const command = [join(packageRoot, "dist/cli.js"), "forget", address(1), address(5), "--yes"];
  duringFirstMail(server, () => execFileSync(process.execPath, command, { cwd: root, env: {} }));
  expect((await bulk(["--concurrency", "1"])).json).toMatchObject({ sent: 4, skipped: { suppressed: 1 } });
  expect(read(root, LOG)).not.toMatch(/p[15]@/);
  await call(["unsuppress", address(1)]);
  expect((await bulk()).json).toMatchObject({ sent: 0, unknown: 0, skipped: { alreadySent: 4 } });
});

function postgresHost(files) {
  const layout = { templates: "emails", runtime: "utils/email", lib: "lib" };
  const setup = { provider: "ses", components: "react-email", layout, send: { store: "postgres" } };
  const manifest = { version: 1, setup, files };
  return campaign({
    "list.csv": listOf([1]),
    "automations.config.json": CONFIG,
    "email-automater.json": manifest,
  });
}

test("a Postgres host without its address is refused, and gets no SQLite file", async () => {
  const { root, server, call } = await postgresHost({});
  const list = ["bulk", "--file", "list.csv", "--yes"];
  for (const command of [
    [...list, "--automation", "drip"],
    [...list, "--template", "news"],
    ["suppress", address(1)],
    ["suppress", address(1), "--dry-run"],
    ["unsuppress", address(1)],
    ["forget", address(1), "--yes"],
    ["runs", "list"],
  ]) {
    const { code, json } = await call([...command, "--json"]);
    expect([code, json.error.code], command.join(" ")).toEqual([1, "wrong_store"]);
  }
  expect(existsSync(join(root, ".email/state.db"))).toBe(false);
  expect(server.requests).toEqual([]);
});

test("on Postgres, new tables go where the host's own code looks, and a campaign uses them", async () => {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.stop());
  for (const [file, schema] of [
    ["utils/email/engine/ledger.ts", "public"],
    ["utils/email/pipeline.ts", "email_automater"],
  ]) {
    const { root, bulk } = await postgresHost({ [file]: { hash: "" } });
    const env = { EMAIL_DATABASE_URL: await postgres.createDatabase() };
    const store = await openHostStore(root, env, { create: true });
    await store.suppress(address(2), {}, 1).finally(store.close);
    const where = "SELECT schemaname FROM pg_tables WHERE tablename = 'email_runs'";
    expect(await runSql(env.EMAIL_DATABASE_URL, where)).toEqual([{ schemaname: schema }]);
    writeFiles(root, { "list.csv": listOf([1, 2]), "automations.config.json": { ...CONFIG, ...CAP } });
    expect((await bulk([], { env })).json).toMatchObject({ sent: 1, skipped: { suppressed: 1 } });
    expect((await bulk(["--campaign", "b"], { env })).json).toMatchObject({ sent: 0, capped: 1 });
  }
});

test("in a Git repository the log and the reports are ignored, and a tracked log gets a warning", async () => {
  const { root, bulk } = await campaign({ "list.csv": listOf([1]), ".gitignore": "dist" });
  const git = (...args) =>
    execFileSync("git", args, { cwd: root, env: { PATH: process.env.PATH }, stdio: "pipe" });
  const warnings = async (flags) => (await bulk(flags)).json.warnings.filter((text) => text.includes("Git"));
  await bulk();
  expect(read(root, ".gitignore")).toBe("dist");
  git("init");
  expect([...(await warnings()), ...(await warnings(["--sent-log-file", "june [1].jsonl"]))]).toEqual([]);
  expect(read(root, ".gitignore")).toBe(`dist\n/${LOG}\n/.email\n/june \\[1\\].jsonl\n`);
  expect(String(git("status", "--porcelain"))).not.toMatch(/jsonl|\.email/);

  git("add", "--force", LOG);
  expect(await warnings()).toEqual([expect.stringContaining("git rm")]);
  expect(read(root, ".gitignore").split(LOG)).toHaveLength(2);
});
