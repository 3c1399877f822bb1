import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Libsql from "libsql";
import { openStore as openPostgres } from "../../scaffolds/runtime/stores/postgres.js";
import {
  type Connection,
  type Database,
  type Row,
  raw,
  type Sql,
} from "../../scaffolds/runtime/stores/sql/sql.js";
import { openStore as openSqlite } from "../../scaffolds/runtime/stores/sqlite.js";
import { runSql, startPostgres } from "../support/postgres.js";

/** The real database, in real time. All seeds use it, one after another. */
export interface RealDatabase {
  db: Database;
  empty(): Promise<unknown>;
  close(): Promise<void>;
}

const TABLES = ["runs", "history", "sends", "suppressions", "marks"].map((name) => `email_${name}`);

/** SQLite through the library under @libsql/client, which prepares each statement anew and is three times slower. */
function connectPrepared(file: string): Connection {
  let native = new Libsql(file);
  const prepared = new Map<string, Libsql.Statement>();

  function execute({ pieces, values }: Sql): Row[] {
    const text = pieces.join("?");
    const statement = prepared.get(text) ?? native.prepare(text);
    prepared.set(text, statement);
    if (/^\s*SELECT|RETURNING/.test(text)) return statement.all(values) as Row[];
    statement.run(values);
    return [];
  }

  return {
    async run(statements) {
      if (statements.length > 1) native.exec("BEGIN");
      try {
        const results = statements.map(execute);
        if (statements.length > 1) native.exec("COMMIT");
        return results;
      } catch (error) {
        // The library never resets a statement that failed.
        if (native.inTransaction) native.exec("ROLLBACK");
        native.close();
        prepared.clear();
        native = new Libsql(file);
        throw error;
      }
    },
    close: async () => void native.close(),
  };
}

async function sqlite(): Promise<RealDatabase> {
  const folder = mkdtempSync(join(existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), "email-simulation-"));
  const file = join(folder, "state.db");
  const store = openSqlite({ env: { EMAIL_DATABASE_URL: `file:${file}` } });
  // Makes the tables.
  await store.nextWake(0).finally(store.close);
  const { run, close } = connectPrepared(file);
  return {
    db: { ...store.db, run },
    empty: () => run(TABLES.map((table) => raw(`DELETE FROM ${table}`))),
    close: () => close().finally(() => rmSync(folder, { recursive: true, force: true })),
  };
}

async function postgres(): Promise<RealDatabase> {
  const server = await startPostgres();
  const url = await server.createDatabase();
  // A vacuum comes at a time of its own, and changes the order of rows that sort alike.
  await runSql(url, "ALTER SYSTEM SET autovacuum = off");
  await runSql(url, "SELECT pg_reload_conf()");
  const { db, close } = openPostgres({ env: { EMAIL_DATABASE_URL: url }, ownSchema: false });
  return {
    db,
    empty: () => db.run([raw(`TRUNCATE ${TABLES.join(", ")} RESTART IDENTITY`)]),
    close: () => close().finally(server.stop),
  };
}

export const openDatabase = { sqlite, postgres };
