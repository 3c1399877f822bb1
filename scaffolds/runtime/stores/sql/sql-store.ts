import type { Store } from "../../engine/store.js";
import { EmailError, isEmailError, messageOf } from "../../mail/errors.js";
import type { Env } from "../../mail/message.js";
import { checkOptions, mustBeTimeout } from "../../mail/options.js";
import { eventQueries } from "./events.js";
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
  /** False for the CLI, which must not migrate the tables of a running app. */
  migrate?: boolean | undefined;
  /** On Postgres, false makes new tables in the default schema, where the first release's code looks for them. */
  ownSchema?: boolean | undefined;
  /** How long to wait for a server's answer. Default: 60,000 on Postgres, and 20,000 on remote libSQL. */
  queryTimeoutMs?: number | undefined;
}

export interface SqlStore extends Store {
  /** For queries of your own. */
  db: Database;
}

const OPEN_HINTS: [RegExp, string][] = [
  [
    /self.signed|unable to (verify|get).* certificate/i,
    "The server's certificate is from a private CA, and the driver checks it even with sslmode=require. " +
      "Add &sslrootcert=/path/to/ca.pem to EMAIL_DATABASE_URL, or use sslmode=no-verify to encrypt without the check.",
  ],
  [
    /does not support SSL/i,
    "The server has no TLS. Turn it on there, or take sslmode out of EMAIL_DATABASE_URL.",
  ],
  [
    /permission denied for (schema|database)|no schema has been selected/i,
    "This role may not create or use the tables. As an admin, run: CREATE SCHEMA email_automater AUTHORIZATION the_role; " +
      "where the tables exist already, give the role USAGE and CREATE on their schema.",
  ],
  [
    /must be owner|permission denied for table/i,
    "This role doesn't own the email tables, and they need an update. Start the app once with their owner's " +
      "EMAIL_DATABASE_URL, and grant this role the use of every email_ table.",
  ],
];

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
    OPEN_HINTS.find(([sign]) => sign.test(cause))?.[1] ??
      "Check EMAIL_DATABASE_URL, and that the database can be reached and written from here.",
  );
}

/** Connects and migrates on first use, and again after a failure or `close`. */
export function createSqlStore(
  dialect: Dialect,
  options: StoreOptions,
  connect: (env: Env, root: string) => Promise<Connection>,
): SqlStore {
  checkOptions(options, { queryTimeoutMs: mustBeTimeout });
  let opening: Promise<Connection> | undefined;

  async function open(): Promise<Connection> {
    let connection: Connection | undefined;
    try {
      connection = await connect(options.env ?? process.env, options.root ?? process.cwd());
      await migrate({ ...dialect, run: connection.run }, options.migrate ?? true, connection.setUp);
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
    ...eventQueries(db),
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
