import type { Strategy } from "../../core/host/generate/delays/strategy.js";
import { storeForUrl, storeNamed } from "../../core/host/generate/stores.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { databaseFile, databaseUrl } from "../../scaffolds/runtime/stores/database-url.js";

const isFile = (env: Env): boolean => databaseFile(databaseUrl(env), ".") !== undefined;

/** For a host that has no store yet. An address that is set already decides. */
export function defaultStore({ delay }: Strategy, env: Env): string {
  return delay === "serverless" && isFile(env) ? "postgres" : storeForUrl(databaseUrl(env)).name;
}

export function storeInstructions({ delay }: Strategy, store: string): string[] {
  if (delay !== "serverless") return [];
  const address = storeNamed(store)?.remoteAddress;
  return [
    `A serverless function has no lasting disk. Where the app is deployed, set EMAIL_DATABASE_URL to ${address}.`,
  ];
}

export function storeWarnings(
  { delay }: Strategy,
  store: string,
  before: string | undefined,
  env: Env,
): string[] {
  if (before && before !== store) {
    return [`Waiting runs and suppressions stay in the ${before} database: they aren't copied.`];
  }
  if (delay !== "serverless" || storeNamed(store)?.requiredScheme || !isFile(env)) return [];
  return [
    "Runs are kept in a SQLite file, which serverless refuses in production. It needs Postgres or a remote libSQL address.",
  ];
}
