import { Pool, type PoolClient, types } from "pg";
import { EmailError } from "../runtime/errors.js";
import type { Env } from "../runtime/message.js";
import { databaseUrl, isPostgres } from "./database-url.js";
import { type Connection, commas, type Dialect, type Row, raw, type Sql, sql } from "./sql/sql.js";
import { createSqlStore, type SqlStore, type StoreOptions } from "./sql/sql-store.js";

const DEADLOCK = "40P01";

const dialect: Dialect = {
  table(columns, count) {
    // In a group most columns hold one value throughout, which is then sent and parsed once.
    const varied = columns.filter(({ values }) => values.some((value) => value !== values[0]));
    const lists = varied.map(({ values }) => sql`json_array_elements_text(${JSON.stringify(values)})`);
    const names = ["n", ...varied.map(({ name }) => `"${name}"`)].join(", ");
    const fields = columns.map((column) => {
      const value = varied.includes(column) ? raw(`j."${column.name}"`) : sql`${column.values[0]}`;
      return sql`${value}${raw(`::${column.type} AS "${column.name}"`)}`;
    });
    // The planner expects one row to pass this filter, so it uses the indexes even before a table has statistics.
    // The offset keeps the columns that are constant out of its choice of index.
    return sql`(
      SELECT ${commas(fields)} FROM ROWS FROM (${commas([sql`generate_series(1, ${count}::int)`, ...lists])})
      AS j(${raw(names)}) WHERE n + 0 = n OFFSET 0) AS r`;
  },
  skipLocked: sql`FOR UPDATE OF email_runs SKIP LOCKED`,
  serialKey: "bigserial PRIMARY KEY",
  // An update that fits on its row's page writes no index entries.
  roomToUpdate: "WITH (fillfactor = 50)",
};

async function transact(client: PoolClient, statements: Sql[]): Promise<Row[][]> {
  const results: Row[][] = [];
  if (statements.length > 1) await client.query("BEGIN");
  for (const { pieces, values } of statements) {
    const text = pieces.reduce((all, piece, index) => `${all}$${index}${piece}`);
    results.push((await client.query(text, values)).rows);
  }
  if (statements.length > 1) await client.query("COMMIT");
  return results;
}

async function connect(env: Env): Promise<Connection> {
  const connectionString = databaseUrl(env);
  if (!isPostgres(connectionString)) {
    throw new EmailError(
      "wrong_store",
      "The Postgres store needs EMAIL_DATABASE_URL to be a Postgres address.",
      "Set it, such as postgres://user:password@host:5432/database.",
    );
  }
  const pool = new Pool({
    connectionString,
    max: 5,
    allowExitOnIdle: true,
    connectionTimeoutMillis: 10_000,
    query_timeout: 60_000,
    // Every bigint here is a time or a count. The app's own pools keep their parsers.
    types: { getTypeParser: (id) => (id === types.builtins.INT8 ? Number : String) },
  });
  // A connection that breaks is replaced, and the query on it fails. Unheard, it would end the process.
  pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));

  async function run(statements: Sql[], tries = 1): Promise<Row[][]> {
    const client = await pool.connect();
    try {
      const results = await transact(client, statements);
      client.release();
      return results;
    } catch (error) {
      // Dropping the connection rolls its transaction back.
      client.release(true);
      const deadlock = error instanceof Error && "code" in error && error.code === DEADLOCK;
      if (deadlock && tries < 5) return run(statements, tries + 1);
      throw error;
    }
  }

  return { run, close: () => pool.end() };
}

export function openStore(options: StoreOptions = {}): SqlStore {
  return createSqlStore(dialect, options, connect);
}
