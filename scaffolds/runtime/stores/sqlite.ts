import { type Client, createClient } from "@libsql/client";
import { EmailError } from "../mail/errors.js";
import type { Env } from "../mail/message.js";
import { checkOptions, mustBeTimeout } from "../mail/options.js";
import { databaseFile, databaseUrl, isPostgres } from "./database-url.js";
import { type Connection, type Dialect, raw, sql } from "./sql/sql.js";
import { createSqlStore, type SqlStore, type StoreOptions } from "./sql/sql-store.js";
import { connectFile, runOn } from "./sqlite-file.js";

export interface SqliteOptions extends StoreOptions {
  /** How long a query waits while another process has the file locked. Default: 20,000. */
  lockWaitMs?: number | undefined;
}

const dialect: Dialect = {
  table(columns, count) {
    const fields = columns.map(({ name }, index) => `j.value ->> ${index} AS "${name}"`).join(", ");
    const rows = Array.from({ length: count }, (_, row) => columns.map(({ values }) => values[row]));
    return sql`(SELECT ${raw(fields)} FROM json_each(${JSON.stringify(rows)}) j) AS r`;
  },
  skipLocked: sql``,
  serialKey: "integer PRIMARY KEY",
  roomToUpdate: "",
  position: sql`instr`,
  clock: sql`CAST((julianday('now') - 2440587.5) * 86400000 AS integer)`,
  revokePublicAccess: [],
};

function openRemote(url: string, authToken: string | undefined, timeoutMs = 20_000): Client {
  return createClient({
    url,
    ...(authToken && { authToken }),
    // The client sets no time limit, and a request that hangs would hold up every query behind it.
    async fetch(request: Request) {
      const { url, method } = request;
      const signal = AbortSignal.timeout(timeoutMs);
      // Taken apart, because an older client's Request is not Node's own.
      return fetch(url, { method, headers: request.headers, body: await request.arrayBuffer(), signal });
    },
  });
}

async function connectSqlite(env: Env, root: string, options: SqliteOptions): Promise<Connection> {
  const url = databaseUrl(env);
  if (isPostgres(url)) {
    throw new EmailError(
      "wrong_store",
      "EMAIL_DATABASE_URL is a Postgres address, but this code is for SQLite.",
      "Switch with: email-automater send --store postgres",
    );
  }
  const file = databaseFile(url, root);
  if (file) return connectFile(file, options.lockWaitMs);
  const client = openRemote(url, env.EMAIL_DATABASE_AUTH_TOKEN, options.queryTimeoutMs);
  return { run: (statements) => runOn(client, statements), close: async () => client.close() };
}

/** A file that any number of processes on one machine may share, or a remote libSQL address. */
export function openStore(options: SqliteOptions = {}): SqlStore {
  checkOptions(options, { lockWaitMs: mustBeTimeout });
  return createSqlStore(dialect, options, (env, root) => connectSqlite(env, root, options));
}
