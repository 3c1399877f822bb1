import { isPostgres } from "../../../scaffolds/runtime/stores/database-url.js";
import type { SqlStore, StoreOptions } from "../../../scaffolds/runtime/stores/sql/sql-store.js";
import type { Setting } from "./env-example.js";

/** All that the CLI knows about one kind of database. */
export interface StoreDescriptor {
  /** Its `--store`. The host receives `scaffolds/runtime/stores/<name>.ts`. */
  name: string;
  /** Its name in a message. */
  title: string;
  label: string;
  /** How a request in plain words names it. */
  words: RegExp;
  /** Whether this value of `EMAIL_DATABASE_URL` is for this store. */
  acceptsUrl(url: string): boolean;
  /** Set if the store needs `EMAIL_DATABASE_URL`. Without it, the store has a default file. */
  requiredScheme?: string;
  /** Completes "set EMAIL_DATABASE_URL to …", for an app with no lasting disk. */
  remoteAddress: string;
  /** The variables that a remote address needs, besides `EMAIL_DATABASE_URL`. */
  remoteSettings: string[];
  /** Loads the driver only now, to keep the CLI's start fast. */
  open(options: StoreOptions): Promise<SqlStore>;
}

const sqlite: StoreDescriptor = {
  name: "sqlite",
  title: "SQLite",
  label: "A local file, or a remote libSQL address",
  words: /\b(sqlite|libsql|turso)\b/i,
  acceptsUrl: (url) => !isPostgres(url),
  remoteAddress: "a remote libSQL address, with EMAIL_DATABASE_AUTH_TOKEN (or pass --store postgres)",
  remoteSettings: ["EMAIL_DATABASE_AUTH_TOKEN"],
  open: async (options) => (await import("../../../scaffolds/runtime/stores/sqlite.js")).openStore(options),
};

const postgres: StoreDescriptor = {
  name: "postgres",
  title: "Postgres",
  label: "For several machines, or no lasting disk",
  words: /\bpostgres(ql)?\b/i,
  acceptsUrl: isPostgres,
  requiredScheme: "postgres://",
  remoteAddress: "a Postgres address",
  remoteSettings: [],
  open: async (options) => (await import("../../../scaffolds/runtime/stores/postgres.js")).openStore(options),
};

export const STORES = [sqlite, postgres];

export function storeNamed(name: string | undefined): StoreDescriptor | undefined {
  return STORES.find((store) => store.name === name);
}

export function storeForUrl(url: string): StoreDescriptor {
  return STORES.find((store) => store.acceptsUrl(url)) ?? sqlite;
}

/** One text for both stores, because `.env.example` only gains keys and so outlasts a change of store. */
export const DATABASE_SETTING: Setting = {
  key: "EMAIL_DATABASE_URL",
  about: "Where runs are kept. Postgres needs postgres://…; SQLite takes file:.email/state.db unless set",
};
