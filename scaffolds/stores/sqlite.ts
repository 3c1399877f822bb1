import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { type Client, createClient } from "@libsql/client";
import { EmailError, messageOf } from "../runtime/errors.js";
import type { Env } from "../runtime/message.js";
import { databaseFile, databaseUrl, isPostgres } from "./database-url.js";
import { type Connection, type Dialect, raw, sql } from "./sql/sql.js";
import { createSqlStore, type SqlStore, type StoreOptions } from "./sql/sql-store.js";

const BUSY_TIMEOUT_MS = 10_000;
const REMOTE_TIMEOUT_MS = 20_000;

const dialect: Dialect = {
  table(columns, count) {
    const fields = columns.map(({ name }, index) => `j.value ->> ${index} AS "${name}"`).join(", ");
    const rows = Array.from({ length: count }, (_, row) => columns.map(({ values }) => values[row]));
    return sql`(SELECT ${raw(fields)} FROM json_each(${JSON.stringify(rows)}) j) AS r`;
  },
  skipLocked: sql``,
  serialKey: "integer PRIMARY KEY",
  roomToUpdate: "",
};

async function openFile(file: string): Promise<Client> {
  mkdirSync(dirname(file), { recursive: true });
  for (let tries = 1; ; tries++) {
    const client = createClient({ url: pathToFileURL(file).href, concurrency: 1 });
    try {
      // Not the `timeout` option, which older clients lack.
      await client.execute(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
      // The record of an attempt has to outlast a power cut, and what `forget` deletes has to be gone.
      await client.executeMultiple(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON",
      );
      return client;
    } catch (error) {
      client.close();
      // The switch to WAL doesn't wait for a process that starts at the same moment.
      if (tries === 50 || !messageOf(error).includes("SQLITE_BUSY")) throw error;
      await sleep(20 + Math.random() * 80);
    }
  }
}

function openRemote(url: string, authToken: string | undefined): Client {
  return createClient({
    url,
    ...(authToken && { authToken }),
    // The client sets no time limit, and a request that hangs would hold up every query behind it.
    async fetch(request: Request) {
      const { url, method } = request;
      const signal = AbortSignal.timeout(REMOTE_TIMEOUT_MS);
      // Taken apart, because an older client's Request is not Node's own.
      return fetch(url, { method, headers: request.headers, body: await request.arrayBuffer(), signal });
    },
  });
}

async function connect(env: Env, root: string): Promise<Connection> {
  const url = databaseUrl(env);
  if (isPostgres(url)) {
    throw new EmailError(
      "wrong_store",
      "EMAIL_DATABASE_URL is a Postgres address, but this code is for SQLite.",
      "Switch with: email-automater send --store postgres",
    );
  }
  const file = databaseFile(url, root);
  const client = file ? await openFile(file) : openRemote(url, env.EMAIL_DATABASE_AUTH_TOKEN);
  return {
    async run(statements) {
      const all = statements.map(({ pieces, values }) => ({ sql: pieces.join("?"), args: values }));
      const [only] = all;
      if (only && all.length === 1) return [(await client.execute(only)).rows];
      const reading = all.every((statement) => statement.sql.startsWith("SELECT"));
      return (await client.batch(all, reading ? "deferred" : "write")).map(({ rows }) => rows);
    },
    close: async () => client.close(),
  };
}

/** A file that any number of processes on one machine may share, or a remote libSQL address. */
export function openStore(options: StoreOptions = {}): SqlStore {
  return createSqlStore(dialect, options, connect);
}
