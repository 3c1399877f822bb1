import { EmailError } from "../../mail/errors.js";
import { type Database, query, raw, type Sql, sql } from "./sql.js";

// `email_schema` holds the oldest version of the code that may use the tables, and code refuses one above its own.
// A migration that only adds leaves it alone and is listed in `email_migrations`, so older code goes on working
// during a deploy, and after a rollback.

/** Each entry takes the tables one version further. Add to the list; never change an entry. */
const MIGRATIONS = [
  ({ serialKey, roomToUpdate }: Database): string[] =>
    `
    CREATE TABLE IF NOT EXISTS email_schema (version bigint PRIMARY KEY);
    INSERT INTO email_schema (version) VALUES (1);

    CREATE TABLE email_runs (
      id text PRIMARY KEY, automation_id text NOT NULL, "to" text NOT NULL, address text NOT NULL,
      "key" text NOT NULL, slot text, "plan" text NOT NULL, created_at bigint NOT NULL,
      state text NOT NULL, reason text, data text NOT NULL, progress text NOT NULL,
      wake_at bigint, waiting_for text, finished_at bigint, lease bigint NOT NULL, lease_until bigint NOT NULL,
      inbox text NOT NULL DEFAULT '', inbox_size bigint NOT NULL DEFAULT 0
    ) ${roomToUpdate};
    CREATE INDEX email_runs_due ON email_runs (wake_at) WHERE wake_at IS NOT NULL;
    CREATE INDEX email_runs_address ON email_runs (address);
    CREATE INDEX email_runs_automation ON email_runs (automation_id, id);
    CREATE INDEX email_runs_held ON email_runs (waiting_for) WHERE state = 'paused';
    CREATE INDEX email_runs_finished ON email_runs (finished_at) WHERE finished_at IS NOT NULL;
    CREATE UNIQUE INDEX email_runs_slot ON email_runs (slot) WHERE slot IS NOT NULL AND finished_at IS NULL;

    CREATE TABLE email_history (
      seq ${serialKey}, run_id text NOT NULL, at bigint NOT NULL,
      step_id text NOT NULL, type text NOT NULL, outcome text NOT NULL, why text NOT NULL
    );
    CREATE INDEX email_history_run ON email_history (run_id);

    CREATE TABLE email_sends (
      id text PRIMARY KEY, run_id text, step_id text, address text NOT NULL, template text NOT NULL,
      status text NOT NULL, reason text, provider text NOT NULL, message_id text, message text,
      repeat_until bigint NOT NULL, attempts bigint NOT NULL, version bigint NOT NULL,
      at bigint NOT NULL, created_at bigint NOT NULL,
      delivered_at bigint, opened_at bigint, clicked_at bigint, bounced_at bigint, complained_at bigint
    ) ${roomToUpdate};
    CREATE INDEX email_sends_run ON email_sends (run_id, created_at);
    CREATE INDEX email_sends_address ON email_sends (address);

    CREATE TABLE email_suppressions (
      hash text NOT NULL, topic text NOT NULL, reason text NOT NULL, address text, at bigint NOT NULL,
      PRIMARY KEY (hash, topic, reason)
    );

    CREATE TABLE email_marks ("key" text PRIMARY KEY, value text NOT NULL, expires_at bigint);
    CREATE INDEX email_marks_expiry ON email_marks (expires_at) WHERE expires_at IS NOT NULL`.split(";"),

  ({ revokePublicAccess }: Database): string[] => [
    "CREATE TABLE email_migrations (version bigint PRIMARY KEY)",
    "INSERT INTO email_migrations (version) VALUES (2)",
    "ALTER TABLE email_runs ADD COLUMN priority bigint NOT NULL DEFAULT 2",
    "ALTER TABLE email_runs ADD COLUMN expires_at bigint",
    "CREATE INDEX email_runs_urgent ON email_runs (priority, wake_at) WHERE wake_at IS NOT NULL AND priority < 2",
    "CREATE INDEX email_runs_expiry ON email_runs (expires_at) WHERE expires_at IS NOT NULL",
    "CREATE INDEX email_sends_bodies ON email_sends (created_at) WHERE message IS NOT NULL",
    ...revokePublicAccess,
  ],
];

const TABLES_VERSION = MIGRATIONS.length;

async function highestIn(db: Database, table: Sql): Promise<number> {
  try {
    const [row] = await query(db, sql`SELECT MAX(version) AS version FROM ${table}`);
    return Number(row?.version ?? 0);
  } catch (error) {
    if (
      error instanceof Error &&
      (("code" in error && error.code === "42P01") || /no such table/.test(error.message))
    )
      return 0;
    throw error;
  }
}

async function versionOf(db: Database): Promise<number> {
  const needed = await highestIn(db, sql`email_schema`);
  if (needed > TABLES_VERSION) {
    throw new EmailError(
      "database_too_new",
      `The email tables are at version ${needed}, and this code knows only ${TABLES_VERSION}.`,
      "Deploy the newer code, or update this copy with: email-automater upgrade",
    );
  }
  return needed === 0 ? 0 : Math.max(needed, await highestIn(db, sql`email_migrations`));
}

/**
 * Each version's row is written with its tables, so of processes that start together only one succeeds.
 * Code that may not migrate uses only the columns of version 1.
 */
export async function migrate(db: Database, allowed: boolean, setUp: Sql[] = []): Promise<void> {
  for (let version = await versionOf(db); ; version = await versionOf(db)) {
    const migration = MIGRATIONS[version];
    if (!migration || (!allowed && version > 0)) return;
    if (!allowed) {
      throw new EmailError(
        "no_database",
        "The database has no email tables yet.",
        "The app makes and updates them on its first trigger or send. Check EMAIL_DATABASE_URL.",
      );
    }
    try {
      await db.run([...(version === 0 ? setUp : []), ...migration(db).map(raw)]);
    } catch (error) {
      if ((await versionOf(db)) === version) throw error;
    }
  }
}
