import { existsSync } from "node:fs";
import { EmailError } from "../scaffolds/runtime/errors.js";
import type { Env } from "../scaffolds/runtime/message.js";
import { databaseFile, databaseUrl, isPostgres } from "../scaffolds/stores/database-url.js";
import { asHostStore, type HostStore } from "./runs/queries.js";

/** The store that the host's own code uses. Only `create` makes a database file, or makes or updates tables. */
export async function openHostStore(root: string, env: Env, { create = false } = {}): Promise<HostStore> {
  const url = databaseUrl(env);
  const options = { env, root, migrate: create };
  if (isPostgres(url))
    return asHostStore((await import("../scaffolds/stores/postgres.js")).openStore(options));
  const file = databaseFile(url, root);
  if (file && !create && !existsSync(file)) {
    throw new EmailError(
      "no_database",
      `There is no email database at ${file}.`,
      "The app makes it on its first trigger or send. To reach another one, set EMAIL_DATABASE_URL.",
    );
  }
  return asHostStore((await import("../scaffolds/stores/sqlite.js")).openStore(options));
}
