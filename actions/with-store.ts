import { readConfigSource } from "../core/host/config/read.js";
import { hostPath } from "../core/host/paths.js";
import type { HostStore } from "../core/host/runs/queries.js";
import { hostDatabaseUrl, openHostStore } from "../core/host/store.js";
import { isEmailError } from "../scaffolds/runtime/mail/errors.js";
import { databaseFile } from "../scaffolds/runtime/stores/database-url.js";
import type { Context } from "./action.js";

/** Says which database a command reached, so that a local file isn't taken for production. Never its URL. */
export function databaseName({ cwd, env }: Context): string {
  const url = hostDatabaseUrl(cwd, env);
  const file = databaseFile(url, cwd);
  return file ? hostPath(cwd, file) : "the database that EMAIL_DATABASE_URL names";
}

interface Options<Value> {
  /** Makes the database where the app hasn't yet. */
  create?: boolean;
  /** The answer where there is no database. */
  otherwise?: Value;
}

export async function withStore<Value>(
  { cwd, env }: Context,
  work: (store: HostStore) => Promise<Value>,
  { create = false, otherwise }: Options<NoInfer<Value>> = {},
): Promise<Value> {
  // In the wrong folder, a suppression would go into a new database that no app reads.
  if (!env.EMAIL_DATABASE_URL) readConfigSource(cwd);
  let store: HostStore | undefined;
  try {
    store = await openHostStore(cwd, env, { create });
    return await work(store);
  } catch (error) {
    if (otherwise !== undefined && isEmailError(error) && error.code === "no_database") return otherwise;
    throw error;
  } finally {
    await store?.close();
  }
}
