import { execFile } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { Client } from "pg";
import { expect, test, vi } from "vitest";
import { asHostStore } from "../../core/host/runs/queries.js";
import { openHostStore } from "../../core/host/store.js";
import { openStore as openPostgres } from "../../scaffolds/runtime/stores/postgres.js";
import { openStore as openSqlite } from "../../scaffolds/runtime/stores/sqlite.js";
import { runSql } from "../support/postgres.js";
import { ADA, afterTest, delay, flow, onBothStores, people, send } from "./harness.js";
import { startLibsqlServer } from "./libsql-server.js";
import { execute, storeAt } from "./parts.js";

const TABLES = ["email_runs", "email_history", "email_sends", "email_suppressions", "email_marks"];

function opened(store) {
  afterTest(store.close);
  return store;
}

onBothStores(({ setUp, newDatabase, kind }) => {
  test("processes that start together make the tables once", async () => {
    const url = await newDatabase();
    const script = ["--import", "tsx", "tests/engine/app-process.ts", "trigger"];
    const start = () =>
      promisify(execFile)(process.execPath, script, { env: { ...process.env, EMAIL_DATABASE_URL: url } });
    await Promise.all([start(), start(), start()]);
    expect(await execute(url, "SELECT id FROM email_runs")).toHaveLength(1);
    const other = await newDatabase();
    await Promise.all(Array.from({ length: 8 }, () => opened(storeAt(other)).listRuns()));
    expect(await execute(other, "SELECT version FROM email_schema")).toHaveLength(1);
  });

  test("a database that is newer than the code is refused", async () => {
    const { world, app } = await setUp(flow([send("one")]));
    await app.tick();
    await execute(world.url, "INSERT INTO email_schema VALUES (99)");
    await expect(world.start().go()).rejects.toMatchObject({ code: "database_too_new" });
    await expect(world.start().startWorker()).rejects.toMatchObject({ code: "database_too_new" });
  });

  test("nothing is made before the first call, and never by the CLI", async () => {
    const { world, app } = await setUp(flow([send("one")]));
    const list = async () => opened(await openHostStore("/", { EMAIL_DATABASE_URL: world.url })).listRuns();
    await expect(list()).rejects.toMatchObject({ code: "no_database" });
    expect(existsSync(world.url.slice("file:".length))).toBe(false);
    await app.go();
    expect((await list()).items).toHaveLength(1);
  });

  test("runs are listed by automation, recipient and state, page by page", async () => {
    const { world, app } = await setUp([flow([delay("d", "1d")]), flow([send("one")], { id: "other" })]);
    for (const to of people(5)) {
      await app.go({}, to);
      world.pass("1s");
    }
    const first = await app.store.listRuns({ automationId: "flow", limit: 3 });
    const second = await app.store.listRuns({ automationId: "flow", limit: 2, cursor: first.cursor });
    expect([...first.items, ...second.items].map(({ to }) => to)).toEqual(people(5).reverse());
    expect(second.cursor).toBeUndefined();
    expect((await app.store.listRuns({ to: "P1@example.com", state: "completed" })).items).toMatchObject([
      { automationId: "other" },
    ]);
  });

  test("suppressions are listed page by page", async () => {
    const store = opened(storeAt(await newDatabase()));
    const topics = [undefined, "a.b", "ü"];
    await Promise.all(
      people(3).flatMap((to) => [...topics, ...topics].map((topic) => store.suppress(to, { topic }, 1))),
    );
    const seen = [];
    for (
      let page = await store.listSuppressions({ limit: 2 });
      ;
      page = await store.listSuppressions({ limit: 2, cursor: page.cursor })
    ) {
      seen.push(...page.items.map(({ address, topic }) => `${address} ${topic}`));
      if (!page.cursor) break;
    }
    expect(seen.sort()).toEqual(
      people(3)
        .flatMap((to) => topics.map((topic) => `${to} ${topic}`))
        .sort(),
    );
  });

  test("steps and arms are counted", async () => {
    const split = {
      id: "ab",
      type: "split",
      branches: [
        { weight: 1, steps: ["a"] },
        { weight: 1, steps: ["b"] },
      ],
    };
    const { world, app } = await setUp(flow([split, send("a"), send("b")]));
    world.answer = ({ subject }) => (subject === "b" ? { status: "failed", reason: "no" } : undefined);
    await Promise.all(people(20).map((to) => app.go({}, to)));
    const a = world.mails.length;
    expect(await app.store.countSteps("flow")).toEqual([
      { stepId: "a", outcome: "sent", runs: a },
      { stepId: "ab", outcome: "A", runs: a },
      { stepId: "ab", outcome: "B", runs: 20 - a },
      { stepId: "b", outcome: "failed", runs: 20 - a },
    ]);
  });

  test("pruning takes what ended before the retention, and leaves live runs and suppressions", async () => {
    const { world, app } = await setUp(
      [flow([send("one")]), flow([send("two"), delay("d", "30d")], { id: "long" })],
      { retention: "7d" },
    );
    await app.trigger("go", { to: ADA, idempotencyKey: "k" });
    await app.sendEmail({ to: ADA, template: "note" });
    await app.suppress(ADA);
    const sizes = () =>
      Promise.all(TABLES.map(async (table) => (await execute(world.url, `SELECT * FROM ${table}`)).length));
    await app.after("7d");
    expect(await sizes()).toEqual([2, 3, 3, 1, 3]);
    await app.after("1h");
    expect(await sizes()).toEqual([1, 2, 1, 1, 2]);
  });

  test("forget leaves no trace of a person, and they stay suppressed", async () => {
    const { world, app } = await setUp(
      flow([send("one"), delay("d", "1d"), send("two")]),
      {},
      { frequencyCap: { max: 9, per: "1d" } },
    );
    await app.trigger("go", { to: ADA, data: { name: "Lovelace" }, idempotencyKey: ADA });
    await app.sendEmail({ to: ADA, template: "note", idempotencyKey: ADA });
    await app.suppress(ADA, { topic: "tips" });
    await app.go({}, "bo@example.com");
    await app.forget("Ada@Example.com");
    await app.recordDeliveryEvents([{ id: "1", type: "complained", to: ADA, at: world.now }]);
    if (kind === "sqlite") await execute(world.url, "PRAGMA wal_checkpoint(TRUNCATE)");
    const left =
      kind === "sqlite"
        ? readFileSync(world.url.slice("file:".length), "latin1")
        : JSON.stringify(
            await Promise.all(TABLES.map((table) => execute(world.url, `SELECT * FROM ${table}`))),
          );
    expect(left).toContain("bo@example.com");
    expect(left).not.toMatch(/ada@|Lovelace/);
    await app.go();
    await app.after("1d");
    expect(world.mails.slice(3).map(({ to }) => to)).toEqual(["bo@example.com"]);
  });

  if (kind === "postgres") {
    test("steps that run together share their queries", async () => {
      const { app } = await setUp(flow([delay("d", "1h"), send("one")]), { limits: { concurrency: 100 } });
      await Promise.all(people(300).map((to) => app.go({}, to)));
      const spy = vi.spyOn(Client.prototype, "query");
      afterTest(() => spy.mockRestore());
      expect((await app.after("1h")).processed).toBe(300);
      expect(spy.mock.calls.length).toBeGreaterThan(0);
      expect(spy.mock.calls.length).toBeLessThan(300);
    });

    test("a group's queries use the indexes before the tables have statistics", async () => {
      const { world, app } = await setUp(flow([delay("d", "1h"), send("one")]), {
        limits: { concurrency: 100 },
      });
      await Promise.all(people(2000).map((to) => app.go({}, to)));
      const spy = vi.spyOn(Client.prototype, "query");
      afterTest(() => spy.mockRestore());
      await Promise.all(people(200).map((to) => app.go({}, `new-${to}`)));
      const groups = spy.mock.calls.filter(([text]) => text.includes("ROWS FROM"));
      expect(groups.length).toBeGreaterThan(2);
      const client = new Client(world.url);
      await client.connect();
      afterTest(() => client.end());
      for (const [text, values] of groups) {
        const { rows } = await client.query(`EXPLAIN ${text}`, values);
        expect(JSON.stringify(rows)).not.toContain("Seq Scan on email_runs");
      }
    });

    test("a run that another connection has locked holds up no claim", async () => {
      const { world, app } = await setUp(flow([delay("d", "1h"), send("one")]));
      const [locked, free] = await Promise.all(people(2).map((to) => app.go({}, to)));
      const client = new Client(world.url);
      await client.connect();
      afterTest(() => client.end());
      await client.query("BEGIN");
      await client.query("SELECT id FROM email_automater.email_runs WHERE id = $1 FOR UPDATE", [locked.id]);
      const claims = [locked, free].map(({ id }) =>
        app.store.claimRun(id, world.now + 3_600_000, world.now + 3_601_000),
      );
      expect(await Promise.all(claims)).toMatchObject([undefined, { id: free.id }]);
    }, 20_000);

    test("a dropped connection is replaced", async () => {
      const { world, app } = await setUp(flow([send("one")]));
      await app.tick();
      await runSql(
        world.url,
        "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()",
      );
      expect(await app.go()).toMatchObject({ state: "completed" });
    });

    test("a wrong address gets a clear error that holds no password", async () => {
      const url = (await newDatabase()).replace("test@", "nobody:hunter22@");
      const error = await opened(storeAt(url))
        .listRuns()
        .catch((thrown) => thrown);
      expect(error.code).toBe("store_unavailable");
      expect(error.stack).not.toContain("hunter22");
      await expect(openPostgres({ env: {} }).nextWake(0)).rejects.toMatchObject({ code: "wrong_store" });
      await expect(openSqlite({ env: { EMAIL_DATABASE_URL: url } }).nextWake(0)).rejects.toMatchObject({
        code: "wrong_store",
      });
    });
  } else {
    test("the default file is under the root, whatever that is called", async () => {
      const root = `${dirname((await newDatabase()).slice("file:".length))}/my app #1 100%?`;
      await opened(openSqlite({ env: {}, root })).nextWake(0);
      expect(existsSync(`${root}/.email/state.db`)).toBe(true);
    });

    test("a remote libSQL address that answers nothing is given up on", async () => {
      const silent = createServer(() => {}).listen(0, "127.0.0.1");
      await once(silent, "listening");
      afterTest(() => silent.close().closeAllConnections());
      const limit = vi.spyOn(AbortSignal, "timeout").mockReturnValue(AbortSignal.timeout(100));
      afterTest(() => limit.mockRestore());
      const store = opened(storeAt(`http://127.0.0.1:${silent.address().port}`));
      await expect(store.nextWake(0)).rejects.toMatchObject({ code: "store_unavailable" });
    });

    test("a remote libSQL address works", async () => {
      const server = await startLibsqlServer(await newDatabase(), "dummy-token");
      afterTest(server.close);
      const store = opened(
        openSqlite({ env: { EMAIL_DATABASE_URL: server.url, EMAIL_DATABASE_AUTH_TOKEN: "dummy-token" } }),
      );
      const { world, app } = await setUp(flow([send("one"), delay("d", "1d"), send("two")]), { store });
      await Promise.all([1, 2].map(() => app.trigger("go", { to: ADA, idempotencyKey: "k" })));
      await app.after("1d");
      expect(world.subjects()).toEqual(["one", "two"]);
      expect((await asHostStore(store).listRuns()).items).toMatchObject([{ state: "completed" }]);
      const refused = opened(storeAt(`${server.url}?authToken=wrong-token`));
      await expect(refused.listRuns()).rejects.toMatchObject({
        code: "store_unavailable",
        message: expect.not.stringContaining("wrong-token"),
      });
    });
  }
});
