import { batchCalls } from "../../engine/batch-calls.js";
import type { Store } from "../../engine/store.js";
import { BREAKER_KEY } from "../../mail/breaker.js";
import type { KeyEntry } from "../../mail/send-record.js";
import { ERASED_DATA, textRows, textShape } from "./records.js";
import { shape } from "./shape.js";
import { by, type Database, query, sql } from "./sql.js";

const PRUNE_BATCH = 500;
/** No provider keeps an idempotency key for longer. */
const BODY_LIFE_MS = 86_400_000;
/** A reservation that ends further ahead than this was made before the database's clock was set back. */
const MAX_RESERVATION_US = 600_000_000;
const entryShape = shape<KeyEntry>({ value: "text", expiresAt: "bigint" });

export function upkeepQueries(
  db: Database,
): Pick<Store, "getEntry" | "setEntry" | "deleteEntry" | "reserveRate" | "prune"> {
  return {
    getEntry: batchCalls(async (keys: string[]) => {
      const rows = textRows(db, keys);
      const found = by(
        "key",
        await query(db, sql`SELECT * FROM email_marks WHERE "key" IN (SELECT r.text FROM ${rows})`),
      );
      return (key) => {
        const row = found.get(key);
        return row && entryShape.read(row);
      };
    }),

    async setEntry(key, { value, expiresAt }, expected) {
      const assign = sql`SET value = ${value}, expires_at = ${expiresAt}`;
      const write =
        expected?.value === undefined
          ? sql`INSERT INTO email_marks ("key", value, expires_at) VALUES (${key}, ${value}, ${expiresAt})
              ON CONFLICT ("key") DO ${expected ? sql`NOTHING` : sql`UPDATE ${assign}`}`
          : sql`UPDATE email_marks ${assign} WHERE "key" = ${key} AND value = ${expected.value}`;
      return (await query(db, sql`${write} RETURNING value`)).length > 0;
    },

    async deleteEntry(key, value) {
      await query(db, sql`DELETE FROM email_marks WHERE "key" = ${key} AND value = ${value}`);
    },

    /** The entry holds the end of the last reservation, in microseconds. It uses the database's clock, as the processes' clocks may differ. */
    async reserveRate(provider, ms) {
      const length = sql`CAST(${Math.ceil(ms * 1000)} AS bigint)`;
      const clock = sql`(${db.clock} * 1000)`;
      const reserved = sql`CAST(email_marks.value AS bigint)`;
      const [row] = await query(
        db,
        sql`
        INSERT INTO email_marks ("key", value) VALUES (${`rate:${provider}`}, CAST(${clock} + ${length} AS text))
        ON CONFLICT ("key") DO UPDATE SET value = CAST(${length} + CASE
          WHEN ${reserved} - ${clock} BETWEEN 0 AND ${MAX_RESERVATION_US} THEN ${reserved} ELSE ${clock} END AS text)
        RETURNING CAST(value AS bigint) - ${clock} - ${length} AS wait`,
      );
      return Number(row?.wait) / 1000;
    },

    async prune(before, now) {
      const old = await query(
        db,
        sql`
        SELECT id AS text FROM email_runs WHERE finished_at < ${before} ORDER BY finished_at LIMIT ${PRUNE_BATCH}`,
      );
      const ids = sql`(SELECT r.text FROM ${textShape.rows(db, old)})`;
      // A run that was retried a moment ago is no longer finished, and keeps its records.
      const gone = sql`(SELECT r.text FROM ${textShape.rows(db, old)}
        WHERE (SELECT o.id FROM email_runs o WHERE o.id = r.text) IS NULL)`;
      const results = await db.run([
        sql`DELETE FROM email_runs WHERE id IN ${ids} AND finished_at IS NOT NULL`,
        sql`DELETE FROM email_history WHERE run_id IN ${gone}`,
        sql`DELETE FROM email_sends WHERE run_id IN ${gone}`,
        sql`DELETE FROM email_sends WHERE id IN (SELECT id FROM email_sends
          WHERE run_id IS NULL AND created_at < ${before} AND at < ${before} LIMIT ${PRUNE_BATCH}) RETURNING id`,
        sql`DELETE FROM email_marks WHERE expires_at < ${now} AND "key" IN (SELECT "key" FROM email_marks
          WHERE expires_at < ${now} AND "key" <> ${BREAKER_KEY} ORDER BY expires_at LIMIT ${PRUNE_BATCH})
          RETURNING expires_at`,
        sql`UPDATE email_sends SET message = NULL, repeat_until = 0 WHERE id IN (SELECT id FROM email_sends s
          WHERE message IS NOT NULL AND created_at < ${now - BODY_LIFE_MS} AND at < ${now - BODY_LIFE_MS}
          AND (SELECT o.wake_at FROM email_runs o WHERE o.id = s.run_id) IS NULL LIMIT ${PRUNE_BATCH}) RETURNING id`,
        sql`UPDATE email_runs SET data = ${ERASED_DATA}, expires_at = NULL WHERE finished_at IS NOT NULL AND id IN
          (SELECT id FROM email_runs WHERE expires_at < ${now} AND finished_at IS NOT NULL LIMIT ${PRUNE_BATCH})
          RETURNING id`,
      ]);
      return [old, ...results].some((rows) => rows.length === PRUNE_BATCH);
    },
  };
}
