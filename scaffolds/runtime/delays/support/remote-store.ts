import type { Waker } from "../../engine/delay-strategy.js";
import { EmailError } from "../../mail/errors.js";
import type { Env } from "../../mail/message.js";
import { databaseFile, databaseUrl } from "../../stores/database-url.js";

/** A serverless function loses its disk, and with it the record of what was sent. Outside production this only warns. */
export function requireRemoteStore(env: Env, warn: Waker["report"]["warn"]): void {
  if (databaseFile(databaseUrl(env), ".") === undefined) return;
  const error = new EmailError(
    "store_not_remote",
    "A serverless function has no lasting disk, so it can't keep runs in a SQLite file.",
    "Set EMAIL_DATABASE_URL to a Postgres address, or for the SQLite store to a remote libSQL one.",
  );
  if (env.NODE_ENV === "production" || env.AWS_LAMBDA_FUNCTION_NAME) throw error;
  warn(error.code, error);
}
