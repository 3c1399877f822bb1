import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { TLSSocket } from "node:tls";
import { createClient } from "@libsql/client";
import { expect, test } from "vitest";
import { asHostStore } from "../../core/host/runs/queries.js";
import { createDelay as inline } from "../../scaffolds/runtime/delays/inline.js";
import { openStore as openPostgres } from "../../scaffolds/runtime/stores/postgres.js";
import { raw } from "../../scaffolds/runtime/stores/sql/sql.js";
import { openStore as openSqlite } from "../../scaffolds/runtime/stores/sqlite.js";
import { runSql } from "../support/postgres.js";
import { ADA, afterTest, delay, flow, onBothStores, SOON, send } from "./harness.js";
import { execute, storeAt } from "./parts.js";

const RECEIPT = { to: ADA, template: "note", idempotencyKey: "k" };

async function listening(onSocket) {
  const server = createServer((socket) => onSocket(socket.on("error", () => {}))).listen(0, "127.0.0.1");
  await once(server, "listening");
  afterTest(() => void server.close());
  return server.address().port;
}

async function errorOf(url: string) {
  const store = storeAt(url);
  afterTest(store.close);
  return store.nextWake(0).catch((error) => error);
}

onBothStores(({ setUp, newDatabase, kind }) => {
  test.each([
    ["at once", "SIGTERM", 20],
    ["twice in a row", "SIGTERM", 2],
    ["in a loop", "SIGINT", 1],
  ])("a process that sends %s ends on %s when its %i mail(s) have", async (how, signal, mails) => {
    const url = await newDatabase();
    const child = spawn(process.execPath, ["--import", "tsx", "tests/engine/sending-process.ts", how], {
      env: { ...process.env, EMAIL_DATABASE_URL: url },
      stdio: ["ignore", "pipe", "inherit"],
    });
    afterTest(() => child.kill("SIGKILL"));
    const exited = once(child, "exit");
    await Promise.race([once(child.stdout, "data"), exited]);
    child.kill(signal);
    expect(await exited).toEqual([null, signal]);
    const sends = await execute(url, "SELECT status FROM email_sends");
    expect(sends.map(({ status }) => status)).toEqual(Array(mails).fill("sent"));
  });

  test("what resolves after a failed statement is stored", async () => {
    const url = await newDatabase();
    const store = (kind === "sqlite" ? openSqlite : openPostgres)({ env: { EMAIL_DATABASE_URL: url } });
    afterTest(store.close);
    const insert = raw(`INSERT INTO email_marks ("key", value) VALUES ('a', 'b')`);
    await expect(store.db.run([insert, insert])).rejects.toThrow(/unique/i);
    await store.setEntry("c", { value: "d" });
    expect(await execute(url, "SELECT value FROM email_marks")).toMatchObject([{ value: "d" }]);
  });

  if (kind === "sqlite") {
    async function lock(url: string) {
      const client = createClient({ url });
      afterTest(() => client.close());
      return client.transaction("write");
    }

    test("a write waits for another's lock while the app goes on serving", async () => {
      const { world, app } = await setUp([]);
      await app.tick();
      const other = await lock(world.url);
      const writing = app.suppress(ADA);
      // The lock's holder is on this thread, so a wait that blocked could never end well.
      for (let read = 0; read < 20; read++) expect(await app.store.suppressionsOf(ADA)).toEqual([]);
      await other.commit();
      await writing;
      expect(await execute(world.url, "SELECT address FROM email_suppressions")).toHaveLength(1);
    });

    test("after a write has given up on a lock, no receipt goes twice and no unsubscribe is lost", async () => {
      const { world } = await setUp(flow([send("news")]));
      const store = asHostStore(openSqlite({ env: { EMAIL_DATABASE_URL: world.url }, lockWaitMs: 100 }));
      const app = world.start({ store });
      await app.tick();
      const other = await lock(world.url);
      await expect(app.suppress("bo@example.com")).rejects.toMatchObject({ code: "store_unavailable" });
      await other.commit();
      await app.suppress(ADA);
      await app.sendEmail(RECEIPT);
      await app.go();
      await app.sendEmail(RECEIPT);
      await world.start().sendEmail(RECEIPT);
      expect(world.subjects()).toEqual(["A note"]);
    });

    test("only the owner can read the file, also one that an earlier release made", async () => {
      const { world, app } = await setUp([]);
      const file = world.url.slice("file:".length);
      const modes = () => [file, `${file}-wal`].map((path) => statSync(path).mode & 0o777);
      await app.tick();
      expect(modes()).toEqual([0o600, 0o600]);
      for (const path of [file, `${file}-wal`]) chmodSync(path, 0o644);
      await world.start().tick();
      expect(modes()).toEqual([0o600, 0o600]);
    });
  }

  test("a worker that starts while the database is down works when it is back", async () => {
    const { world, app } = await setUp(flow([delay("d", "1h"), send("one")]));
    await app.go();
    world.pass("1h");
    const env = {};
    let up = false;
    if (kind === "sqlite") {
      // A volume that isn't mounted yet.
      Object.defineProperty(env, "EMAIL_DATABASE_URL", {
        get: () => (up ? world.url : `${world.url}/no/state.db`),
      });
    } else {
      const url = new URL(world.url);
      const { port } = url;
      url.port = await listening((socket) =>
        up ? socket.pipe(connect(port, "127.0.0.1").on("error", () => {})).pipe(socket) : socket.destroy(),
      );
      env.EMAIL_DATABASE_URL = url.href;
    }
    const store = asHostStore((kind === "sqlite" ? openSqlite : openPostgres)({ env }));
    await world.start({ store, delay: { ...inline(), sweepMs: 20 } }).startWorker();
    expect(world.logs[0]).toContain("waits for the database");
    up = true;
    await expect.poll(world.subjects, SOON).toEqual(["one"]);
  });

  if (kind !== "postgres") return;

  const schemasOf = async (url) =>
    (await runSql(url, "SELECT schemaname FROM pg_tables WHERE tablename = 'email_runs' ORDER BY 1")).map(
      ({ schemaname }) => schemaname,
    );

  async function use(url: string, options = {}) {
    const store = openPostgres({ env: { EMAIL_DATABASE_URL: url }, ...options });
    await store.nextWake(0).finally(store.close);
  }

  test("new tables get their own schema, unless the address names one", async () => {
    const url = await newDatabase();
    await use(url);
    expect(await runSql(url, "SELECT 1 FROM pg_class WHERE relnamespace = 'public'::regnamespace")).toEqual(
      [],
    );
    await runSql(url, "CREATE SCHEMA preview");
    await use(`${url}?options=-c%20search_path%3Dpreview`);
    expect(await schemasOf(url)).toEqual(["email_automater", "preview"]);
  });

  test("tables in public stay in use, and Supabase's anon role loses them", async () => {
    const url = await newDatabase();
    await runSql(
      url,
      "CREATE ROLE anon; ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT ALL ON TABLES TO anon",
    );
    await use(url, { ownSchema: false });
    await use(url);
    expect(await schemasOf(url)).toEqual(["public"]);
    await expect(runSql(url, "SET ROLE anon; SELECT * FROM email_sends")).rejects.toThrow(
      "permission denied",
    );
  });

  test("a role that can't create tables is told the cure, and the cure works", async () => {
    const url = await newDatabase();
    await runSql(url, "CREATE ROLE app LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC");
    const asApp = url.replace("test@", "app@");
    const cure = /CREATE SCHEMA \w+ AUTHORIZATION /.exec((await errorOf(asApp)).hint);
    await runSql(url, `${cure}app`);
    await use(asApp);
    expect(await schemasOf(url)).toEqual(["email_automater"]);
  });

  test("a private CA with sslmode=require is told the cure, and the cure works", async () => {
    const folder = mkdtempSync(join(tmpdir(), "email-ca-"));
    afterTest(() => rmSync(folder, { recursive: true }));
    const [key, cert] = [join(folder, "key.pem"), join(folder, "ca.pem")];
    const request =
      "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1,DNS:localhost";
    execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], { stdio: "pipe" });
    const url = new URL(await newDatabase());
    const { port } = url;
    // Ends TLS in front of the real server, as a hosted database's proxy does.
    url.port = await listening(async (socket) => {
      await once(socket, "data");
      socket.write("S");
      const secure = new TLSSocket(socket, {
        isServer: true,
        key: readFileSync(key),
        cert: readFileSync(cert),
      });
      const server = connect(port, "127.0.0.1").on("error", () => {});
      secure
        .on("error", () => {})
        .on("close", () => server.destroy())
        .pipe(server)
        .pipe(secure);
    });
    expect(await errorOf(`${url}?sslmode=require`)).toMatchObject({
      hint: expect.stringContaining("&sslrootcert="),
    });
    await use(`${url}?sslmode=require&sslrootcert=${cert}`);
  });
});
