import { existsSync } from "node:fs";
import { join } from "node:path";
import ExcelJS from "exceljs";
import { createElement } from "react";
import { describe, expect, onTestFinished, test } from "vitest";
import { readConfig } from "../host/config/read.js";
import { openHostStore } from "../host/store.js";
import { createAutomations } from "../scaffolds/engine/create.js";
import { createMailer } from "../scaffolds/runtime/mailer.js";
import { cli, tempDir, writeFiles } from "./support/cli.js";

const DAY = 86_400_000;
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

/** The real engine on a host's SQLite file, with the CLI beside it. `answers` are the provider's next outcomes. */
async function app() {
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
  const store = await openHostStore(root, {}, { create: true });
  const engine = createAutomations({
    mailer,
    config: () => config,
    store,
    delay: { schedule() {} },
    now,
    onEvent() {},
  });
  onTestFinished(() => engine.close());
  return {
    ...{ root, clock, mails, answers, engine, store },
    start: (id, to) => engine.executeAutomation(id, { to, data: { paid: false, token: "s3cret" } }),
    json: async (...args) => (await cli(root, [...args, "--json"], { now })).json,
    text: async (...args) => (await cli(root, args, { now })).stdout,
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
