import { Pool, type PoolClient, types } from "pg";
import { EmailError } from "../mail/errors.js";
import type { Env } from "../mail/message.js";
import { checkOptions, mustBeInteger, mustBeTimeout } from "../mail/options.js";
import { databaseUrl, isPostgres } from "./database-url.js";
import { type Connection, commas, type Dialect, type Row, raw, type Sql, sql } from "./sql/sql.js";
import { createSqlStore, type SqlStore, type StoreOptions } from "./sql/sql-store.js";

export interface PostgresOptions extends StoreOptions {
  /** The most connections that this process opens. Default: 5. */
  poolSize?: number | undefined;
  /** How long to wait for a connection. Default: 10,000. */
  connectTimeoutMs?: number | undefined;
}

const DEADLOCK = "40P01";
const SCHEMA = "email_automater";
const TABLES = ["schema", "migrations", "runs", "history", "sends", "suppressions", "marks"].map(
  (name) => `email_${name}`,
);
const TABLE_NAME = new RegExp(
  `(?<=\\b(?:FROM|INTO|UPDATE|JOIN|TABLE|EXISTS|ON)\\s+)(?:${TABLES.join("|")})(?![\\w.])`,
  "g",
);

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
  position: sql`strpos`,
  clock: sql`CAST(EXTRACT(EPOCH FROM clock_timestamp()) * 1000 AS bigint)`,
  // Supabase's older default grants give these two roles every new table in `public`.
  revokePublicAccess: TABLES.map(
    (table) => `DO $$ DECLARE api text; BEGIN
      FOR api IN SELECT rolname FROM pg_roles WHERE rolname IN ('anon', 'authenticated') AND rolname <> current_user
      LOOP EXECUTE format('REVOKE ALL ON ${table} FROM %I', api); END LOOP; END $$`,
  ),
};

async function transact(client: PoolClient, statements: Sql[], inOwnSchema: boolean): Promise<Row[][]> {
  const results: Row[][] = [];
  if (statements.length > 1) await client.query("BEGIN");
  for (const { pieces, values } of statements) {
    const text = pieces.reduce((all, piece, index) => `${all}$${index}${piece}`);
    // Names are qualified, because a pooler such as PgBouncer doesn't keep a search_path.
    const named = inOwnSchema ? text.replace(TABLE_NAME, `${SCHEMA}.$&`) : text;
    results.push((await client.query(named, values)).rows);
  }
  if (statements.length > 1) await client.query("COMMIT");
  return results;
}

/**
 * New tables get a schema of their own, out of the way of the app's migrations and of APIs that serve `public`.
 * Tables that exist stay where they are, and so do those of an address that sets a search_path.
 */
const WHERE_TABLES_GO = sql`
  SELECT s.oid IS NOT NULL AS made, CASE
    WHEN EXISTS (SELECT 1 FROM pg_class WHERE relnamespace = s.oid AND relname = 'email_schema')
      AND COALESCE(current_schema(), 'public') IN ('public', ${SCHEMA}) THEN 'own'
    WHEN to_regclass('email_schema') IS NOT NULL OR current_schema() <> 'public' THEN 'default'
    WHEN s.oid IS NOT NULL OR has_database_privilege(current_database(), 'CREATE') THEN 'new'
  END AS place FROM (SELECT 1) AS one LEFT JOIN pg_namespace s ON s.nspname = ${SCHEMA}`;

async function connectPostgres(env: Env, options: PostgresOptions): Promise<Connection> {
  const { ownSchema = true, poolSize = 5, connectTimeoutMs = 10_000, queryTimeoutMs = 60_000 } = options;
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
    max: poolSize,
    allowExitOnIdle: true,
    connectionTimeoutMillis: connectTimeoutMs,
    query_timeout: queryTimeoutMs,
    // Every bigint here is a time or a count. The app's own pools keep their parsers.
    types: { getTypeParser: (id) => (id === types.builtins.INT8 ? Number : String) },
  });
  // A connection that breaks is replaced, and the query on it fails. Without a listener, the error would end the process.
  pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));

  let inOwnSchema = false;

  async function run(statements: Sql[], tries = 1): Promise<Row[][]> {
    const client = await pool.connect();
    try {
      const results = await transact(client, statements, inOwnSchema);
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

  try {
    const [[found] = []] = await run([WHERE_TABLES_GO]);
    inOwnSchema = found?.place === "own" || (found?.place === "new" && ownSchema);
    const setUp = inOwnSchema && found?.made !== "t" ? [raw(`CREATE SCHEMA IF NOT EXISTS ${SCHEMA}`)] : [];
    return { run, setUp, close: () => pool.end() };
  } catch (error) {
    await pool.end();
    throw error;
  }
}

export function openStore(options: PostgresOptions = {}): SqlStore {
  checkOptions(options, { poolSize: mustBeInteger(1, 100), connectTimeoutMs: mustBeTimeout });
  return createSqlStore(dialect, options, (env) => connectPostgres(env, options));
}
