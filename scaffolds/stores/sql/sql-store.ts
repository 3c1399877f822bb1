import type { Store } from "../../engine/store.js";
import { EmailError, isEmailError, messageOf } from "../../runtime/errors.js";
import type { Env } from "../../runtime/message.js";
import { intakeQueries } from "./intake.js";
import { runQueries } from "./runs.js";
import { sendQueries } from "./sends.js";
import type { Connection, Database, Dialect } from "./sql.js";
import { suppressionQueries } from "./suppressions.js";
import { migrate } from "./tables.js";
import { upkeepQueries } from "./upkeep.js";

/** What each file in `stores/` takes in its `openStore`. */
export interface StoreOptions {
  env?: Env | undefined;
  /** The folder that a relative `file:` address starts from. */
  root?: string | undefined;
  /** False for a tool, which must not move the tables on under a running app. */
  migrate?: boolean | undefined;
}

export interface SqlStore extends Store {
  /** For queries of your own. */
  db: Database;
}

function cannotOpen(error: unknown): unknown {
  if (isEmailError(error)) return error;
  // Drivers quote the address in their errors, and it may hold a password or a token.
  const cause = (messageOf(error) || "the connection was refused").replace(
    /\w+:\/\/\S+|authToken=\S+/g,
    "its address",
  );
  return new EmailError(
    "store_unavailable",
    `The email database can't be opened: ${cause}`,
    "Check EMAIL_DATABASE_URL, and that the database can be reached and written from here.",
  );
}

/** Connects and migrates on first use, and again after a failure or `close`. */
export function createSqlStore(
  dialect: Dialect,
  options: StoreOptions,
  connect: (env: Env, root: string) => Promise<Connection>,
): SqlStore {
  let opening: Promise<Connection> | undefined;

  async function open(): Promise<Connection> {
    let connection: Connection | undefined;
    try {
      connection = await connect(options.env ?? process.env, options.root ?? process.cwd());
      await migrate({ ...dialect, run: connection.run }, options.migrate ?? true);
      return connection;
    } catch (error) {
      await connection?.close();
      opening = undefined;
      throw cannotOpen(error);
    }
  }

  const db: Database = {
    ...dialect,
    async run(statements) {
      opening ??= open();
      return (await opening).run(statements);
    },
  };

  return {
    ...intakeQueries(db),
    ...runQueries(db),
    ...sendQueries(db),
    ...suppressionQueries(db),
    ...upkeepQueries(db),
    db,
    async close() {
      const closing = opening;
      opening = undefined;
      await (await closing?.catch(() => undefined))?.close();
    },
  };
}
