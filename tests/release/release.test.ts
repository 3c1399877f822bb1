import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { domainToUnicode } from "node:url";
import { createClient } from "@libsql/client";
import { format } from "prettier";
import { Project, ts } from "ts-morph";
import { describe, expect, onTestFinished, test } from "vitest";
import { actions, cli, edit, read, tempDir, writeFiles } from "../support/cli.js";
import { runSql, startPostgres } from "../support/postgres.js";
import { startSmtpServer } from "../support/smtp-server.js";
import { linkPackages, releasedHost, sharedClock, startProcess, upgradedCopy } from "./support.js";

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const [SUPPRESSED, FORGOTTEN, REFUSED] = ["stop@example.com", "gone@example.com", "refused@example.com"];
const [EVA, EVA_IN_ASCII] = ["eva@bücher.example", "eva@xn--bcher-kva.example"];
const [JAN, UWE, IDA] = ["jan@bücher.example", "uwe@bücher.example", "ida@bücher.example"];

const people = (name, count) => Array.from({ length: count }, (_, n) => `${name}${n}@example.com`);
const eventually = (read) => expect.poll(read, { timeout: 120_000, interval: 100 });
const publicFiles = (root) => [
  ...readdirSync(join(root, "lib")).map((name) => `lib/${name}`),
  ...["index", "adapter", "render"].map((name) => `utils/email/${name}.ts`),
];

/** In a file that has since been joined with another. */
const editEngine = (root) =>
  edit(root, "utils/email/engine/find-automation.ts", (text) =>
    text.replace("There is no automation", "No such sequence:"),
  );

const DATABASES = {
  async sqlite() {
    const url = `file:${join(tempDir(), "state.db")}`;
    async function tables() {
      const client = createClient({ url });
      await client.execute("PRAGMA busy_timeout = 60000");
      const { rows } = await client.execute("SELECT name FROM sqlite_master WHERE type = 'table'");
      client.close();
      return rows.map(({ name }) => name);
    }
    return { url, tables };
  },
  async postgres() {
    const server = await startPostgres();
    onTestFinished(() => server.stop());
    const url = await server.createDatabase();
    async function tables() {
      const rows = await runSql(
        url,
        "SELECT schemaname, tablename FROM pg_tables WHERE tablename LIKE 'email%'",
      );
      expect(rows.filter(({ schemaname }) => schemaname !== "public")).toEqual([]);
      return rows.map(({ tablename }) => tablename);
    }
    return { url, tables };
  },
};

test.each(["sqlite", "postgres"])(
  "on %s, a released host upgrades beside its old process, and rolls back",
  async (store) => {
    const [database, smtp, clock] = [await DATABASES[store](), await startSmtpServer(), sharedClock()];
    onTestFinished(() => smtp.close());
    const env = {
      ...smtp.env,
      EMAIL_DATABASE_URL: database.url,
      CLOCK_FILE: clock.file,
      UNSUBSCRIBE_BASE_URL: "https://example.com/stop",
      UNSUBSCRIBE_SECRET: "s".repeat(32),
    };
    const released = await releasedHost(store);
    linkPackages(released);
    // Between them, the two stores cover an ejected host with an edit, and one that becomes vendored.
    const staysEjected = store === "sqlite";
    if (staysEjected) editEngine(released);

    async function command(root, line) {
      const { json } = await cli(root, [...line.split(" "), "--json"], { env, now: clock.now });
      expect(json, line).toMatchObject({ ok: true });
      return json;
    }
    const runs = (line) => command(released, `runs ${line}`);
    const signUp = (app, to) => app.call("trigger", "signup", { to, idempotencyKey: `signup ${to}` });
    const signUpAll = (app, list) => Promise.all(list.map((to) => signUp(app, to)));
    const sendKeyed = (app, to) =>
      app.call("sendEmail", { to, template: "note", subject: "keyed", idempotencyKey: "once" });

    const expected = [];
    const expectMail = (subject, list) => expected.push(...list.map((to) => `${subject} ${to}`));
    const arrived = () =>
      smtp.mails.map(({ subject, to }) => `${subject} ${to.replace(/(?<=@).*/, domainToUnicode)}`).sort();
    /** Every mail so far came exactly once, and no run is in a worker's hands, so the clock may move. */
    async function settled() {
      await eventually(() => smtp.mails.length).toBeGreaterThanOrEqual(expected.length);
      await eventually(async () => {
        const { runs: all } = await runs("list --limit 1000");
        return all.filter(({ resumeAt }) => Date.parse(resumeAt) <= clock.now());
      }).toEqual([]);
      expect(arrived()).toEqual(expected.toSorted());
    }

    // The release alone.
    const old = await startProcess(released, env);
    await old.call("tick");
    await old.call("startWorker");
    for (const to of [SUPPRESSED, EVA, UWE]) await old.call("suppress", to);
    for (const to of [FORGOTTEN, IDA]) await old.call("forget", to);
    const first = [...people("first", 12), JAN];
    await signUpAll(old, first);
    const buyers = people("buyer", 3);
    for (const to of [...buyers, "undecided@example.com"]) await old.call("trigger", "ordered", { to });
    for (const to of ["keyed@example.com", JAN]) await sendKeyed(old, to);
    smtp.fault = (stage, to) => (stage === "data" && to === REFUSED ? { code: 554 } : undefined);
    await signUp(old, REFUSED);
    smtp.fault = undefined;
    expectMail("welcome", first);
    expectMail("keyed", ["keyed@example.com", JAN]);
    await settled();

    // Today's CLI works on the released tables, and leaves them as they are.
    const { runs: failed } = await runs("list --state failed --since 1h");
    expect(failed).toMatchObject([{ to: REFUSED }]);
    expect((await runs(`show ${failed[0].id}`)).sends).toMatchObject([{ status: "failed" }]);
    expect((await runs(`list --to ${JAN}`)).runs).toMatchObject([{ state: "waiting" }]);
    expect((await runs("list --state unknown")).sends).toEqual([]);
    expect((await runs("stats")).automations[0].steps[0].counts).toEqual({ sent: first.length, failed: 1 });
    expect(await runs("retry --state failed")).toMatchObject({ retried: 1 });
    expect(await runs("cancel --automation order --to undecided@example.com --yes")).toMatchObject({
      cancelled: 1,
    });
    expectMail("welcome", [REFUSED]);
    await settled();
    const upgraded = await upgradedCopy(released, env, staysEjected ? [] : ["--vendor"]);
    expect(await database.tables()).not.toContain("email_migrations");

    // The first new process migrates the tables while the old one is taking events.
    const early = await startProcess(upgraded, env);
    await expect(early.call("executeAutomation", "none", { to: REFUSED })).rejects.toThrow(
      staysEjected ? "No such sequence" : "There is no automation",
    );
    const second = people("second", 8);
    await Promise.all([signUpAll(old, second), signUpAll(early, second.toReversed())]);
    expect(await database.tables()).toContain("email_migrations");
    expectMail("welcome", second);
    for (const app of [early, old]) {
      for (const to of first) expect((await signUp(app, to)).runs).toEqual([]);
      for (const to of ["keyed@example.com", JAN]) await sendKeyed(app, to);
    }
    await signUpAll(early, [SUPPRESSED, FORGOTTEN, EVA, EVA_IN_ASCII]);
    await early.call("trigger", "paid", { to: buyers[0] });
    await old.call("trigger", "paid", { to: buyers[1] });
    await early.call("trigger", "paid", { to: "undecided@example.com" });
    expectMail("receipt", buyers.slice(0, 2));

    const queue = (to, timing) =>
      early.call("queueEmail", { to, template: "note", subject: "queued", ...timing });
    expect(await queue("now@example.com")).toMatchObject({ status: "sent" });
    const later = await queue("later@example.com", { sendAt: clock.now() + HOUR });
    expectMail("queued", ["now@example.com"]);
    await settled();

    const exportsOf = async (app) =>
      (await Promise.all(publicFiles(released).map((path) => app.call("exportsOf", path)))).flat();
    const [before, after] = [await exportsOf(old), await exportsOf(early)];
    expect(before).toContain("lib/automations.ts: automations.trigger (function)");
    expect.soft(before.filter((name) => !after.includes(name))).toEqual([]);
    expect(await early.stop()).toEqual([]);

    // The old process can't send a queued mail, and keeps it for one that can.
    clock.advance(HOUR);
    await eventually(async () => (await runs(`show ${later.id}`)).run.state).toBe("paused");
    const current = await startProcess(upgraded, env);
    await current.call("startWorker");
    expectMail("queued", ["later@example.com"]);
    await settled();

    // Both go for the same due runs, and the same schedule.
    clock.advance(DAY);
    await Promise.all([old.call("tick"), current.call("tick")]);
    expectMail("tips", [...first, ...second, REFUSED]);
    expectMail("daily", ["reader@example.com"]);
    await settled();

    const list = [
      "early@example.com",
      "early@bücher.example",
      "late@example.com",
      SUPPRESSED,
      FORGOTTEN,
      EVA,
    ];
    writeFiles(upgraded, { "list.csv": `email\n${list.join("\n")}\n` });
    expect(await command(upgraded, "bulk --file list.csv --template note --yes")).toMatchObject({
      sent: 1,
      skipped: { alreadySent: 2, suppressed: 3 },
    });
    expectMail("Note", ["late@example.com"]);

    const third = people("third", 4);
    // Only the release will work on these runs, and it must find the suppressions that it made.
    await signUpAll(current, [...third, UWE, IDA]);
    await sendKeyed(current, "new-key@example.com");
    await current.call("suppress", third[0]);
    expectMail("welcome", third);
    expectMail("keyed", ["new-key@example.com"]);
    await settled();
    expect(await current.stop()).toEqual([]);
    expect(await old.stop()).toEqual([expect.stringContaining("554")]);

    // A rollback: the release starts afresh on the migrated tables, and finishes what the new code began.
    const rolledBack = await startProcess(released, env);
    await rolledBack.call("startWorker");
    for (const to of third) expect((await signUp(rolledBack, to)).runs).toEqual([]);
    await sendKeyed(rolledBack, "new-key@example.com");
    await rolledBack.call("trigger", "paid", { to: buyers[2] });
    expectMail("receipt", [buyers[2]]);
    await settled();
    clock.advance(DAY);
    await rolledBack.call("tick");
    expectMail("tips", third.slice(1));
    expectMail("daily", ["reader@example.com"]);
    await settled();
    expect(await rolledBack.stop()).toEqual([]);

    expect(arrived()).toEqual(expected.toSorted());
    const { runs: all } = await runs("list --limit 1000");
    expect(all.filter(({ state }) => state !== "completed")).toMatchObject([{ state: "cancelled" }]);
  },
);

test("every type that the released host exports is still exported", async () => {
  const released = await releasedHost("sqlite");
  const upgraded = await upgradedCopy(released);
  const project = new Project({
    skipLoadingLibFiles: true,
    compilerOptions: { moduleResolution: ts.ModuleResolutionKind.Bundler, types: [] },
  });
  const [before, after] = [released, upgraded]
    .map((root) => publicFiles(released).map((path) => [path, project.addSourceFileAtPath(join(root, path))]))
    .map((files) =>
      files.flatMap(([path, file]) =>
        file.getExportSymbols().map((symbol) => `${path}: ${symbol.getName()}`),
      ),
    );
  expect(before).toContain("utils/email/render.ts: RenderOptions");
  expect(before.filter((name) => !after.includes(name))).toEqual([]);
});

describe("a released host's edits", () => {
  const upgrade = async (root, ...flags) =>
    (await cli(root, ["upgrade", "--no-install", "--json", ...flags])).json;
  const withLimit = (text) =>
    text.replace("templates, adapter }", "templates, adapter, limits: { perSecond: 1 } }");

  test("follow code that has moved to another file, and the host stays ejected", async () => {
    const root = await releasedHost("sqlite");
    expect((await cli(root, ["status"])).stdout).toContain("upgrade --vendor");
    const edits = [
      ["engine/hash.ts", "hash.ts", "slice(0, 32)", "slice(0, 40)"],
      ["redact.ts", "errors.ts", "PASS|TOKEN", "PASS|TOKEN|DSN"],
      ["render.ts", "render-email.ts", "<!--$!-->", "<!--failed-->"],
    ];
    for (const [file, , from, to] of edits)
      edit(root, `utils/email/${file}`, (text) => text.replace(from, to));
    edit(root, "utils/email/index.ts", withLimit);
    expect(Object.values(actions(await upgrade(root)))).not.toContain("conflict");
    for (const [, file, , to] of edits) expect(read(root, `utils/email/${file}`)).toContain(to);
    expect(read(root, "utils/email/index.ts")).toContain("limits: { perSecond: 1 }");
    expect(
      ["redact.ts", "engine/hash.ts", "vendor"].filter((path) => existsSync(join(root, "utils/email", path))),
    ).toEqual([]);
  });

  test("are a conflict that names the new file, where the line itself has changed", async () => {
    const root = await releasedHost("sqlite");
    const path = "utils/email/adapter.ts";
    edit(root, path, (text) => text.replace("20_000", "5_000"));
    expect((await upgrade(root, "--vendor")).error).toMatchObject({ code: "conflict", files: [path] });
    expect((await upgrade(root)).changes.filter(({ action }) => action === "conflict")).toEqual([
      {
        path,
        action: "conflict",
        diff: expect.stringContaining("-const TIMEOUT_MS = 20_000;"),
        edit: expect.stringContaining("+const TIMEOUT_MS = 5_000;"),
        moved: { to: "utils/email/create-adapter.ts" },
      },
    ]);
    rmSync(join(root, path));
    expect(actions(await upgrade(root))).toMatchObject({
      [path]: "create",
      "utils/email/within.ts": "delete",
    });
  });

  test("are shown in a few lines, where a formatter has been over a file that we rewrote", async () => {
    const root = await releasedHost("sqlite");
    const path = "utils/email/consent/page.ts";
    const style = { parser: "typescript", singleQuote: true, semi: false, useTabs: true };
    writeFiles(root, {
      [path]: await format(read(root, path).replace("--page: #f4f4f5", "--page: pink"), style),
    });
    const { stdout } = await cli(root, ["upgrade", "--no-install"]);
    const diff = stdout.split("\n").filter((line) => /^ {6}[+-]/.test(line));
    expect(diff).toEqual([
      expect.stringMatching(/-.*--page: #f4f4f5/),
      expect.stringMatching(/\+.*--page: pink/),
    ]);
    expect(stdout).toMatch(/page.ts: the diff is your edit.*set an option/s);
    const { problems } = (await cli(root, ["check", "--json"])).json;
    expect(problems).toContainEqual(
      expect.objectContaining({ code: "unfinished-upgrade", severity: "error" }),
    );
  });

  test("of the wiring are kept by upgrade --vendor", async () => {
    const root = await releasedHost("sqlite");
    edit(root, "utils/email/index.ts", withLimit);
    expect(actions(await upgrade(root, "--vendor"))["utils/email/index.ts"]).toBe("merge");
    expect(read(root, "utils/email/index.ts")).toMatch(/vendor\/mail.*limits: \{ perSecond: 1 \}/s);
    expect(readdirSync(join(root, "utils/email")).sort().join(" ")).toBe(
      ".gitattributes adapter.ts backend.ts config index.ts registry.ts render.ts store.ts vendor",
    );
  });
});
