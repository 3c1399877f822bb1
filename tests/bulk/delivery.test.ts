import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeFiles } from "../support/cli.js";
import { startResendServer } from "../support/resend-server.js";
import { sesError } from "../support/ses-server.js";
import { startSmtpServer } from "../support/smtp-server.js";
import { address, campaign, listOf, NEWS, range, recipients, SIGNED } from "./support.js";

const THREE = { "list.csv": listOf([1, 2, 3]) };
const forRow = (row, fault) => (request) => (request.raw.includes(address(row)) ? fault : undefined);

test("the log goes by address within one campaign, and the reply says when it skips", async () => {
  const { root, server, bulk, inWords } = await campaign(THREE);
  await bulk();
  writeFiles(root, { "list.csv": listOf([4, 3, 1]).replace("p3@example", "P3@EXAMPLE") });
  const { json } = await bulk(["--template", "news.tsx"]);
  expect(json).toMatchObject({
    sent: 1,
    skipped: { alreadySent: 2 },
    note: expect.stringContaining("--campaign"),
  });
  expect((await inWords(["--yes", "--campaign", "NEWS"])).stdout).toMatch(/3 +already sent +skipped/);
  expect(server.mails).toHaveLength(4);
  expect((await bulk(["--campaign", "june"])).json.sent).toBe(3);
});

test("a second process is refused, and Ctrl-C leaves nothing in doubt", async () => {
  const { server, bulk, spawn } = await campaign({ "list.csv": listOf(range(1, 25)) });
  const child = spawn(["--batch-delay-ms", "600000"]);
  await server.waitForMails(10, 120_000);
  expect((await bulk()).json.error.code).toBe("campaign_running");
  expect((await bulk(["--campaign", "other", "--limit", "1"])).json.sent).toBe(1);
  child.kill("SIGINT");
  const { stdout, exitCode } = await child;
  expect(exitCode).toBe(130);
  expect(JSON.parse(stdout)).toMatchObject({
    error: { code: "cancelled" },
    sent: 10,
    unknown: 0,
    pending: 15,
  });
  expect((await bulk()).json).toMatchObject({ sent: 15, skipped: { alreadySent: 10 } });
});

test("an interruption waits for the mails in flight", async () => {
  const { server, bulk } = await campaign({ "list.csv": listOf(range(1, 100)) });
  const controller = new AbortController();
  server.fault = () => void controller.abort();
  const { json } = await bulk([], { signal: controller.signal });
  expect(json).toMatchObject({ error: { code: "cancelled" }, sent: server.mails.length, unknown: 0 });
  expect(json.sent).toBeGreaterThan(0);
  expect(json.sent).toBeLessThanOrEqual(10);
});

test("only transient errors are tried again, up to --max-attempts", async () => {
  const { server, bulk } = await campaign(THREE);
  const attempts = (row) => server.requests.filter(({ raw }) => raw.includes(address(row))).length;
  const slow = sesError(429, "TooManyRequestsException", "Maximum sending rate exceeded.");
  const faults = [() => attempts(1) < 3 && slow, () => slow, () => sesError(400, "MessageRejected", "No")];
  server.fault = ({ raw }) => faults[/"p(\d)@/.exec(raw)[1] - 1]() || undefined;
  const { code, json } = await bulk(["--max-attempts", "4", "--concurrency", "1"]);
  expect([1, 2, 3].map(attempts)).toEqual([3, 4, 1]);
  expect(code).toBe(1);
  expect(json).toMatchObject({ error: { code: "rows_failed" }, sent: 1, failed: 2 });
  expect(json.failedRows).toContainEqual({
    line: 4,
    text: address(3),
    reason: expect.stringContaining("MessageRejected"),
  });
});

test("a lost answer is never repeated until --retry-unknown", async () => {
  const { server, bulk } = await campaign(THREE);
  server.fault = forRow(2, "drop");
  expect((await bulk()).json).toMatchObject({ ok: false, sent: 2, unknown: 1 });
  server.fault = forRow(2, sesError(429, "TooManyRequestsException", "Daily message quota exceeded."));
  // A repeat that is turned away doesn't clear the doubt about the first.
  expect((await bulk(["--retry-unknown"])).json).toMatchObject({ unknown: 1, pending: 0 });
  server.fault = undefined;
  expect((await bulk()).json).toMatchObject({ sent: 0, unknown: 1 });
  expect(server.mails).toHaveLength(3);
  expect((await bulk(["--retry-unknown"])).json).toMatchObject({ sent: 1, unknown: 0 });
  expect(recipients(server).slice(3)).toEqual([address(2)]);
});

test("on Resend a lost answer is repeated under its key, and only while the key holds", async () => {
  const { root, server, bulk } = await campaign(THREE, startResendServer);
  const send = (now) => bulk(["--provider", "resend", "--max-attempts", "1"], { env: SIGNED, now });
  server.fault = forRow(2, "drop");
  expect((await send()).json).toMatchObject({ sent: 2, unknown: 1 });
  server.fault = undefined;
  expect((await send(() => Date.now() + 24 * 3_600_000)).json).toMatchObject({ queued: 0, unknown: 1 });
  expect((await send()).json).toMatchObject({ ok: true, sent: 1, unknown: 0 });

  writeFiles(root, { "list.csv": listOf([4]) });
  server.fault = forRow(4, "drop");
  await send();
  server.fault = undefined;
  writeFiles(root, { "emails/news.tsx": NEWS.replace("Hi", "Hello") });
  expect((await send()).json).toMatchObject({ sent: 0, failed: 0, unknown: 1 });
  expect(recipients(server).sort()).toEqual(range(1, 4).map(address));
});

test("through SMTP, a refused recipient fails alone", async () => {
  const { server, bulk } = await campaign(THREE, startSmtpServer);
  server.fault = (stage, to) => (stage === "to" && to === address(2) ? { code: 550 } : undefined);
  expect((await bulk(["--provider", "nodemailer"], { env: SIGNED })).json).toMatchObject({
    sent: 2,
    failed: 1,
  });
  expect(server.mails[0].headers["list-unsubscribe-post"]).toBe("List-Unsubscribe=One-Click");
});

test("a dry run, a trial and the outbox never enter the log; --limit does", async () => {
  const { root, server, bulk, log } = await campaign(THREE);
  expect((await bulk(["--dry-run"])).json).toMatchObject({ pending: 3, first: { subject: "News for P1" } });
  expect(readdirSync(root).sort()).toEqual(["emails", "list.csv"]);
  expect((await bulk([], { env: { EMAIL_OUTBOX: "1" } })).json).toMatchObject({
    provider: "outbox",
    warnings: expect.arrayContaining([expect.stringContaining("nobody receives")]),
    sent: 3,
  });
  expect(readdirSync(join(root, ".email/outbox"))).toHaveLength(3);
  expect((await bulk(["--test", "me@example.com"])).json).toMatchObject({ sent: 0, test: { sent: 1 } });
  expect(server.mails).toMatchObject([{ to: "me@example.com", subject: "News for P1" }]);
  expect(log()).toEqual([]);
  expect((await bulk(["--limit", "2"])).json).toMatchObject({ ok: true, sent: 2, pending: 1 });
  expect((await bulk(["--limit", "2"])).json).toMatchObject({ sent: 1, pending: 0 });
});

test("a list that is saved over during the campaign stops it", async () => {
  const { root, server, bulk } = await campaign({ "list.csv": listOf(range(1, 20_000)) });
  server.fault = () => void (server.requests.length === 1 && writeFiles(root, THREE));
  const { json } = await bulk(["--batch-size", "25"]);
  expect(json).toMatchObject({ error: { code: "list_changed" }, sent: server.mails.length, unknown: 0 });
});
