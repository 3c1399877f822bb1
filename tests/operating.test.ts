import { existsSync } from "node:fs";
import { join } from "node:path";
import ExcelJS from "exceljs";
import { createElement } from "react";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { readConfig } from "../core/host/config/read.js";
import { openHostStore } from "../core/host/store.js";
import { createAutomations } from "../scaffolds/runtime/engine/create.js";
import { createQueueEmail } from "../scaffolds/runtime/engine/queue-email.js";
import { createSendEmail } from "../scaffolds/runtime/engine/send-email.js";
import { createMailer } from "../scaffolds/runtime/mail/mailer.js";
import { cli, tempDir, writeFiles } from "./support/cli.js";
import { startPostgres } from "./support/postgres.js";

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const send = (id) => ({ id, type: "send", template: "note" });
const automations = [
  {
    id: "drip",
    topic: "tips",
    trigger: { type: "manual" },
    steps: [
      send("first"),
      { id: "pause", type: "delay", duration: "1d" },
      {
        id: "check",
        type: "condition",
        field: "paid",
        operator: "equals",
        value: false,
        thenSteps: ["second"],
      },
      send("second"),
    ],
  },
  {
    id: "test",
    trigger: { type: "manual" },
    steps: [
      {
        id: "ab",
        type: "split",
        branches: [
          { weight: 1, steps: ["a"] },
          { weight: 1, steps: ["b"] },
        ],
      },
      send("a"),
      send("b"),
    ],
  },
  { id: "reset", kind: "transactional", trigger: { type: "manual" }, steps: [send("link")] },
];
const FILES = {
  "automations.config.json": { provider: { adapter: "ses", from: "hello@example.com" }, automations },
};

/** The real engine on a host's database, with the CLI beside it. `answers` are the provider's next outcomes. */
async function app(database = {}) {
  const root = tempDir(FILES);
  const clock = { now: Date.UTC(2030, 0, 7) };
  const now = () => clock.now;
  const [mails, answers] = [[], []];
  const adapter = {
    name: "test",
    limits: { perSecond: 10_000, concurrency: 10 },
    idempotencyWindowMs: 0,
    async send(message) {
      mails.push(message);
      return answers.shift() ?? { status: "sent", messageId: `m${mails.length}` };
    },
    async close() {},
  };
  const { config } = readConfig(root);
  const env = { UNSUBSCRIBE_BASE_URL: "https://example.com/u", UNSUBSCRIBE_SECRET: "s".repeat(32) };
  const templates = {
    note: {
      required: [],
      module: { subject: "Note", default: ({ token }) => createElement("p", null, token) },
    },
  };
  const mailer = createMailer({ config: () => config, templates, adapter, env });
  const store = await openHostStore(root, database, { create: true });
  const engine = createAutomations({
    mailer,
    config: () => config,
    store,
    delay: { schedule() {} },
    now,
    onEvent() {},
  });
  onTestFinished(() => engine.close());
  const direct = { mailer, store, now, onEvent() {} };
  const note = { template: "note", props: { token: "s3cret" } };
  return {
    ...{ root, clock, mails, answers, engine, store },
    start: (id, to) => engine.executeAutomation(id, { to, data: { paid: false, token: "s3cret" } }),
    queueEmail: (to, more) => createQueueEmail(direct)({ ...note, to, ...more }),
    sendEmail: (to) => createSendEmail(direct)({ ...note, to }),
    json: async (...args) => (await cli(root, [...args, "--json"], { now, env: database })).json,
    text: async (...args) => (await cli(root, args, { now, env: database })).stdout,
  };
}

describe("runs", () => {
  test("list filters and pages, and show says why", async () => {
    const { start, json, text, clock, engine } = await app();
    const ada = await start("drip", "ada@example.com");
    clock.now += DAY;
    await engine.tick();
    const bob = await start("drip", "bob@example.com");
    const ids = async (...flags) => (await json("runs", "list", ...flags)).runs.map(({ id }) => id);
    expect((await json("runs")).runs).toMatchObject([
      { id: bob.id, automationId: "drip", to: "bob@example.com", state: "waiting" },
      { id: ada.id, state: "completed" },
    ]);
    expect(await ids("--state", "waiting")).toEqual([bob.id]);
    expect(await ids("--to", "ADA@example.com")).toEqual([ada.id]);
    expect(await ids("--automation", "reset")).toEqual([]);
    expect(await ids("--cursor", (await json("runs", "list", "--limit", "1")).cursor)).toEqual([ada.id]);
    expect(await text("runs", "show", ada.id)).toMatch(/2030-01-08 00:00:00 +check +then +paid is false/);
    expect((await json("runs", "show", "nope")).error.code).toBe("unknown_run");
  });

  test("a cancelled run sends no more, and a dry run cancels nothing", async () => {
    const { start, json, clock, engine, mails } = await app();
    const { id } = await start("drip", "ada@example.com");
    expect((await json("runs", "cancel", id, "--dry-run")).run.state).toBe("waiting");
    expect((await json("runs", "cancel", id)).run.state).toBe("cancelled");
    clock.now += DAY;
    await engine.tick();
    expect(mails).toHaveLength(1);
  });

  test("a send in doubt is listed, and repeated only on request", async () => {
    const { start, json, engine, mails, answers } = await app();
    answers.push({ status: "unknown", reason: "no answer" });
    const { id } = await start("reset", "ada@example.com");
    expect((await json("runs", "list", "--state", "unknown")).runs).toMatchObject([{ id }]);
    const shown = await json("runs", "show", id);
    expect(shown.sends).toMatchObject([{ stepId: "link", status: "unknown" }]);
    expect(JSON.stringify(shown)).not.toContain("s3cret");
    await json("runs", "retry", id, "--dry-run");
    await engine.tick();
    expect(mails).toHaveLength(1);
    expect((await json("runs", "retry", id)).warnings).toEqual([
      expect.stringContaining("may already have arrived"),
    ]);
    await engine.tick();
    expect(mails).toHaveLength(2);
    expect((await json("runs", "list", "--state", "unknown")).runs).toEqual([]);
  });

  test("a mail from sendEmail that is in doubt is found however its address is written", async () => {
    const { json, store } = await app();
    const address = "ada@example.com";
    const doubt = { id: "mail-1", address, template: "note", status: "unknown", provider: "test" };
    await store.beginSend(
      { ...doubt, repeatUntil: 0, attempts: 1, version: 1, at: 1 },
      { address, marketing: false },
    );
    const found = async (to) => JSON.stringify(await json("runs", "list", "--state", "unknown", "--to", to));
    expect(await found("Ada <ADA@example.com>")).toContain("mail-1");
    expect(await found("bob@example.com")).not.toContain("mail-1");
  });

  test("a paused account is shown with its cause", async () => {
    const { start, json, answers } = await app();
    answers.push({ status: "pause", cause: "quota", reason: "daily quota used" });
    await start("drip", "ada@example.com");
    expect((await json("runs", "list")).warnings).toEqual([expect.stringContaining("daily quota used")]);
  });

  test("stats count each arm, and its opens", async () => {
    const { start, json, text, engine, mails, clock } = await app();
    for (let n = 0; n < 20; n++) await start("test", `user${n}@example.com`);
    const [{ to, sendId }] = mails;
    await engine.recordDeliveryEvents([{ id: "e1", type: "opened", to, sendId, at: clock.now }]);
    const [split, a, b] = (await json("runs", "stats", "test")).automations[0].steps;
    expect(split.counts).toEqual({ A: a.counts.sent, B: b.counts.sent });
    expect(a.counts.sent + b.counts.sent).toBe(20);
    expect(b.within).toEqual([{ stepId: "ab", branch: "B" }]);
    expect(await text("runs", "stats")).toMatch(/ab: [AB] +sent \d+, opened 1 \(\d+%\)/);
  });
});

describe.each(["sqlite", "postgres"])("on %s", (kind) => {
  const REFUSED = { status: "failed", reason: "refused" };
  const LOST = { status: "unknown", reason: "no answer" };
  let postgres: Awaited<ReturnType<typeof startPostgres>> | undefined;
  beforeAll(async () => {
    if (kind === "postgres") postgres = await startPostgres();
  });
  afterAll(() => postgres?.stop());

  async function setUp() {
    const made = await app(postgres ? { EMAIL_DATABASE_URL: await postgres.createDatabase() } : {});
    return {
      ...made,
      runs: (line) => made.json("runs", ...line.split(" ")),
      /** Starts a run whose first mail gets this answer, a second after the last. */
      startWith(answer, id, to) {
        made.clock.now += 1000;
        if (answer) made.answers.push(answer);
        return made.start(id, to);
      },
    };
  }
  const idsOf = ({ runs }) => runs.map(({ id }) => id);
  const leftOf = ({ left }) => Object.fromEntries(left.map(({ code, ids }) => [code, ids]));

  test("many runs need a filter, and not an ID beside it", async () => {
    const { runs, start } = await setUp();
    const { id } = await start("drip", "ada@example.com");
    for (const line of ["cancel", "cancel --yes", "retry --yes", "retry --retry-unknown"])
      expect((await runs(line)).error.code).toBe("needs_input");
    for (const line of [`cancel ${id} --state waiting`, "retry --since soon", "list --since 2030-02-30"])
      expect((await runs(line)).error.code).toBe("usage");
    expect(await runs("cancel --automation= --yes")).toMatchObject({ matched: 0 });
    expect(idsOf(await runs("list --state waiting"))).toEqual([id]);
  });

  test("--since takes a live run by its start, and a finished one by its end", async () => {
    const { runs, start, clock, engine, answers } = await setUp();
    const ada = await start("drip", "ada@example.com");
    clock.now += 20 * HOUR;
    const bob = await start("drip", "bob@example.com");
    clock.now += 4 * HOUR;
    answers.push(REFUSED);
    await engine.tick();
    expect(idsOf(await runs("list --since 2h"))).toEqual([ada.id]);
    expect(idsOf(await runs("list --since 2030-01-07T21:00+01:00"))).toEqual([bob.id, ada.id]);
    expect(await runs("retry --since 2030-01-09")).toMatchObject({ matched: 0 });
    expect(await runs("cancel --since 2h --yes")).toMatchObject({ matched: 0 });
    expect(await runs("retry --since 2h")).toMatchObject({ matched: 1, retried: 1 });
  });

  test("cancelling many counts, asks, and leaves what has ended", async () => {
    const { runs, text, startWith, clock, engine, mails } = await setUp();
    for (const to of ["ada@example.com", "bob@example.com"]) await startWith(undefined, "drip", to);
    const failed = await startWith(REFUSED, "drip", "cy@example.com");
    expect(await text("runs", "cancel", "--automation", "drip", "--dry-run")).toContain(
      "Would cancel 2 runs",
    );
    expect((await runs("cancel --automation drip")).error).toMatchObject({
      code: "needs_input",
      message: expect.stringContaining("Cancel 2 runs"),
    });
    expect(leftOf(await runs("cancel --state failed"))).toEqual({ run_finished: [failed.id] });
    expect(await runs("cancel --automation drip --yes")).toMatchObject({
      matched: 2,
      cancelled: 2,
      left: [],
    });
    clock.now += DAY;
    await engine.tick();
    expect(mails).toHaveLength(3);
  });

  test("retrying many leaves sends in doubt, busy runs and people who were triggered again", async () => {
    const { runs, text, startWith, clock, engine, mails, store } = await setUp();
    const failed = await startWith(REFUSED, "drip", "ada@example.com");
    const doubt = await startWith(LOST, "reset", "bob@example.com");
    const overtaken = await startWith(REFUSED, "test", "cy@example.com");
    await startWith(undefined, "test", "cy@example.com");
    const busy = await startWith(REFUSED, "reset", "di@example.com");
    await store.saveRun({ ...(await store.peekRun(busy.id)), leaseUntil: clock.now + HOUR }, [], clock.now);
    const sentAfter = async () => {
      mails.length = 0;
      await engine.tick();
      return mails.map(({ to }) => to);
    };

    const dry = await runs("retry --since 1h --dry-run");
    expect(dry).toMatchObject({ matched: 4, retried: 1, dryRun: true });
    expect(leftOf(dry)).toEqual({
      in_doubt: [doubt.id],
      run_busy: [busy.id],
      run_superseded: [overtaken.id],
    });
    expect(await text("runs", "retry", "--since", "1h", "--dry-run")).toMatch(/1 run +only a send in doubt/);
    expect(await sentAfter()).toEqual([]);
    expect(await runs("retry --since 1h")).toEqual({ ...dry, dryRun: false });
    expect(idsOf(await runs("list --state failed"))).toEqual([busy.id, overtaken.id]);
    expect(await sentAfter()).toEqual(["ada@example.com"]);
    expect((await runs(`show ${failed.id}`)).history.map(({ outcome }) => outcome)).toEqual([
      "failed",
      "repeat",
      "sent",
      "waiting",
    ]);

    expect((await runs("retry --since 1h --retry-unknown --dry-run")).retried).toBe(1);
    expect((await runs("retry --state unknown")).warnings).toEqual([
      expect.stringContaining("1 mail that may"),
    ]);
    expect(await sentAfter()).toEqual(["bob@example.com"]);
  });

  test("a failed step is retried without the same run's earlier send in doubt", async () => {
    const { runs, startWith, clock, engine, mails, answers } = await setUp();
    const { id } = await startWith(LOST, "drip", "ada@example.com");
    clock.now += DAY;
    answers.push(REFUSED);
    await engine.tick();
    expect((await runs("retry --state failed")).warnings).toEqual([
      expect.stringContaining("--retry-unknown"),
    ]);
    await engine.tick();
    expect(mails).toHaveLength(3);
    expect((await runs(`show ${id}`)).sends).toMatchObject([{ status: "unknown" }, { status: "sent" }]);
  });

  test("a run that a worker took after it was read is not reopened", async () => {
    const { startWith, clock, store } = await setUp();
    const { id } = await startWith(LOST, "drip", "ada@example.com");
    const [{ run }] = await store.retryCandidates([id]);
    const held = await store.claimRun(id, run.wakeAt, run.wakeAt + HOUR);
    await store.saveRun({ ...held, leaseUntil: 0 }, [], clock.now);
    const note = { at: clock.now, stepId: "first", type: "send", outcome: "repeat", why: "" };
    expect(await store.reopenRuns([{ run, progress: { todo: ["first"] }, note }], clock.now)).toEqual([]);
    expect((await store.getRun(id)).history.map(({ outcome }) => outcome)).not.toContain("repeat");
  });

  test("twenty thousand runs are retried and cancelled", async () => {
    const { runs, startWith, store } = await setUp();
    const model = await store.peekRun((await startWith(REFUSED, "drip", "ada@example.com")).id);
    const copies = Array.from({ length: 19_999 }, (_, n) => ({
      run: { ...model, id: `run${n}`, slot: `slot${n}`, address: `p${n}@example.com`, priority: 2 },
      onlyEver: false,
    }));
    await store.record({ address: model.address, at: 0, exits: [], signals: [], starts: copies });
    const { left } = await runs("cancel --state failed");
    expect([left[0].count, left[0].ids.length]).toEqual([20_000, 100]);
    expect(await runs("retry --state failed")).toMatchObject({ retried: 20_000, left: [] });
    expect(await runs("cancel --state waiting --yes")).toMatchObject({ cancelled: 20_000, left: [] });
  });

  test("queued mail is listed, counted, retried and cancelled, and its body is never read", async () => {
    const { runs, text, queueEmail, clock, engine, mails, answers, store } = await setUp();
    const attachments = [{ filename: "a.bin", content: new Uint8Array(1_000_000) }];
    answers.push(REFUSED, REFUSED);
    const failed = await queueEmail("ada@example.com", { attachments });
    const stale = await queueEmail("bob@example.com", { expiresIn: "1h" });
    const expired = await queueEmail("cy@example.com", { sendAt: clock.now + HOUR, expiresIn: "1m" });
    const later = await queueEmail("di@example.com", { sendAt: clock.now + DAY, attachments });
    clock.now += 2 * HOUR;
    await engine.tick();

    expect((await runs("list --state expired")).runs).toMatchObject([
      { id: expired.id, automationId: "queueEmail", template: "note" },
    ]);
    expect(await text("runs", "list")).toMatch(/queueEmail \(note\) +di@example.com +waiting/);
    expect(await text("runs", "show", expired.id)).toMatch(/Template +note.*Expires +2030-01-07 01:01:00/s);
    expect((await runs("stats")).automations.at(-1)).toEqual({
      id: "queueEmail",
      states: { expired: 1, failed: 2, waiting: 1 },
      steps: [{ stepId: "send", type: "send", within: [], counts: { expired: 1, failed: 2 } }],
    });
    expect(await text("runs", "stats", "queueEmail")).toContain("queueEmail: expired 1, failed 2, waiting 1");
    const shown = await Promise.all([failed, expired, later].map(({ id }) => runs(`show ${id}`)));
    const loaded = [
      await store.listRuns(),
      await store.getRun(later.id),
      await store.retryCandidates([failed.id]),
    ];
    expect(JSON.stringify([shown, loaded, await runs("list")])).not.toMatch(/s3cret|A{100}|\$erased/);

    expect((await runs(`retry ${expired.id}`)).error.code).toBe("run_finished");
    expect((await runs(`retry ${stale.id}`)).error.code).toBe("run_expired");
    expect(leftOf(await runs("retry --automation queueEmail"))).toEqual({ run_expired: [stale.id] });
    expect((await runs(`cancel ${later.id}`)).run).toMatchObject({ state: "cancelled", template: "note" });
    clock.now += DAY;
    await engine.tick();
    expect(mails.slice(2).map(({ to, attachments }) => [to, attachments[0].content.length])).toEqual([
      ["ada@example.com", 1_000_000],
    ]);
  });

  test("mails from sendEmail that didn't go are listed with the failed runs, page by page", async () => {
    const { runs, text, startWith, sendEmail, clock, answers } = await setUp();
    const quota = { status: "pause", cause: "quota", reason: "daily quota used" };
    const run = await startWith(REFUSED, "reset", "run@example.com");
    await sendEmail("fine@example.com");
    for (const [name, answer] of Object.entries({ ada: REFUSED, bob: REFUSED, lost: LOST, cy: quota })) {
      clock.now += HOUR;
      answers.push(answer);
      await expect(sendEmail(`${name}@example.com`)).rejects.toThrow();
    }
    const first = await runs("list --state failed --limit 2");
    expect(first).toMatchObject({
      runs: [{ id: run.id }],
      sends: [
        { to: "cy@example.com", status: "retry" },
        { to: "bob@example.com", status: "failed", reason: "refused" },
      ],
    });
    const second = await runs(`list --state failed --limit 2 --cursor ${first.cursor}`);
    expect([second.runs, second.sends.map(({ to }) => to), second.cursor]).toEqual([
      [],
      ["ada@example.com"],
      undefined,
    ]);
    expect((await runs("list --state failed --since 30m")).sends).toHaveLength(1);
    expect((await runs("list --state failed --automation reset")).sends).toBeUndefined();
    expect(await text("runs", "list", "--state", "failed", "--to", "ada@example.com")).toMatch(
      /Not sent, from sendEmail:\nmail-\w+ +note +ada@example.com.*refused\n/,
    );
  });

  test("a mail that the provider dropped after accepting it counts as failed", async () => {
    const { runs, text, startWith, clock, engine, mails } = await setUp();
    const done = await startWith(undefined, "reset", "ada@example.com");
    const live = await startWith(undefined, "drip", "bob@example.com");
    await engine.recordDeliveryEvents(
      mails.map(({ to, sendId }) => ({
        id: sendId,
        type: "failed",
        to,
        sendId,
        at: clock.now,
        reason: "a virus",
      })),
    );
    const dropped = [{ status: "failed", reason: expect.stringContaining("a virus") }];
    expect((await runs("list --state failed")).runs).toMatchObject([
      { id: live.id, state: "waiting", dropped },
      { id: done.id, state: "completed", dropped },
    ]);
    expect(await text("runs", "list", "--state", "failed")).toMatch(/completed.*link: .*a virus/);
    expect(await runs(`show ${done.id}`)).toMatchObject({ sends: dropped, warnings: [dropped[0].reason] });
    expect((await runs("stats reset")).automations[0].steps[0].counts).toEqual({ failed: 1 });
    expect(leftOf(await runs("retry --state failed"))).toEqual({ run_erased: [done.id] });
    await engine.tick();
    expect(mails.slice(2)).toMatchObject([{ to: "bob@example.com" }]);
    expect(idsOf(await runs("list --state failed"))).toEqual([done.id]);
  });
});

describe("consent", () => {
  test("suppress stops marketing, a bounce stops all, and unsuppress lifts what it names", async () => {
    const { start, json, mails } = await app();
    await json("suppress", "Ada <ADA@example.com>", "--topic", "tips");
    await json("suppress", "bob@example.com", "--reason", "bounced");
    for (const id of ["drip", "reset"])
      for (const to of ["ada@example.com", "bob@example.com"]) await start(id, to);
    expect(mails.map(({ to }) => to)).toEqual(["ada@example.com"]);
    expect(await json("unsuppress", "bob@example.com", "--reason", "manual")).toMatchObject({
      unsuppressed: 0,
      stillSuppressed: 1,
    });
    expect(await json("unsuppress", "bob@example.com", "--dry-run")).toMatchObject({ unsuppressed: 1 });
    expect(await json("unsuppress", "bob@example.com", "cy@example.com")).toMatchObject({ unsuppressed: 1 });
    await start("reset", "bob@example.com");
    expect(mails).toHaveLength(2);
    expect((await json("suppress", "cy@example.com", "--topic", "tps")).warnings[0]).toContain(
      'Did you mean "tips"?',
    );
  });

  test("--sheet picks a workbook's sheet", async () => {
    const { root, json, store } = await app();
    const book = new ExcelJS.Workbook();
    book.addWorksheet("Customers").addRow(["ada@example.com"]);
    book.addWorksheet("Left").addRow(["bob@example.com"]);
    await book.xlsx.writeFile(`${root}/list.xlsx`);
    await json("suppress", "--file", "list.xlsx", "--sheet", "Left");
    expect((await store.listSuppressions()).items).toMatchObject([{ address: "bob@example.com" }]);
  });

  test("an import counts duplicates, names bad rows, and takes nothing from a broken file", async () => {
    const { root, json, store } = await app();
    const many = Array.from({ length: 1200 }, (_, n) => `User;user${n}@example.com\r\n`).join("");
    writeFiles(root, {
      "list.csv": `\uFEFFName;E-Mail\r\nDoe, Ada;USER1@example.com\r\nBob;bob@\r\n${many}`,
      "broken.csv": 'email\nada@example.com\n"bob@example.com\n',
      "legacy.csv": Buffer.from("ada@example.com\njürgen@example.com\n", "latin1"),
      "empty.csv": "email\n",
    });
    for (const [file, code] of Object.entries({
      broken: "invalid_list",
      legacy: "bad_encoding",
      empty: "no_addresses",
      none: "no_file",
    })) {
      expect((await json("suppress", "--file", `${file}.csv`)).error.code).toBe(code);
    }
    expect((await json("suppress", "ada@example.com", "bob")).error.code).toBe("usage");
    expect((await store.listSuppressions()).items).toEqual([]);
    expect(await json("suppress", "--file", "list.csv", "--reason", "unsubscribed")).toMatchObject({
      suppressed: 1200,
      duplicate: 1,
      invalid: 1,
      invalidRows: [{ line: 3, text: "bob@" }],
    });
    expect(await store.suppressionsOf("user1199@example.com")).toMatchObject([{ reason: "unsubscribed" }]);
    await json("suppress", "--file", "legacy.csv", "--encoding", "windows-1252");
    expect(await store.suppressionsOf("jürgen@example.com")).toHaveLength(1);
  });

  test("forget asks first, erases, and keeps the person suppressed", async () => {
    const { start, json, mails } = await app();
    await start("drip", "ada@example.com");
    expect((await json("forget", "ada@example.com")).error.code).toBe("needs_input");
    expect((await json("runs", "list")).runs).toHaveLength(1);
    expect((await json("forget", "Ada@example.com", "--yes")).forgotten).toBe(1);
    expect((await json("runs", "list")).runs).toEqual([]);
    await start("drip", "ada@example.com");
    expect(mails).toHaveLength(1);
  });
});

test("no database is made by reading, by a dry run, or in a folder that is no host", async () => {
  const [root, elsewhere] = [tempDir(FILES), tempDir()];
  expect((await cli(root, ["runs", "list", "--json"])).json).toEqual({ ok: true, runs: [] });
  expect((await cli(root, ["suppress", "ada@example.com", "--dry-run"])).stdout).toContain(
    "Would suppress 1 address",
  );
  expect((await cli(elsewhere, ["suppress", "ada@example.com", "--json"])).json.error.code).toBe("no_config");
  expect([root, elsewhere].filter((dir) => existsSync(join(dir, ".email")))).toEqual([]);
});
