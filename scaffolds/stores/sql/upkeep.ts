import { grouped } from "../../engine/grouped.js";
import type { Mark, Store } from "../../engine/store.js";
import { textRows, textShape } from "./records.js";
import { shape } from "./shape.js";
import { by, type Database, query, sql } from "./sql.js";

const PRUNE_BATCH = 500;
const marks = shape<Mark>({ value: "text", expiresAt: "bigint" });

export function upkeepQueries(db: Database): Pick<Store, "getMark" | "setMark" | "prune"> {
  return {
    getMark: grouped(async (keys: string[]) => {
      const rows = textRows(db, keys);
      const found = by(
        "key",
        await query(db, sql`SELECT * FROM email_marks WHERE "key" IN (SELECT r.text FROM ${rows})`),
      );
      return (key) => {
        const row = found.get(key);
        return row && marks.read(row);
      };
    }),

    async setMark(key, { value, expiresAt }, expected) {
      const assign = sql`SET value = ${value}, expires_at = ${expiresAt}`;
      const write =
        expected?.value === undefined
          ? sql`INSERT INTO email_marks ("key", value, expires_at) VALUES (${key}, ${value}, ${expiresAt})
              ON CONFLICT ("key") DO ${expected ? sql`NOTHING` : sql`UPDATE ${assign}`}`
          : sql`UPDATE email_marks ${assign} WHERE "key" = ${key} AND value = ${expected.value}`;
      return (await query(db, sql`${write} RETURNING value`)).length > 0;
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
          WHERE expires_at < ${now} ORDER BY expires_at LIMIT ${PRUNE_BATCH}) RETURNING expires_at`,
      ]);
      return [old, ...results].some((rows) => rows.length === PRUNE_BATCH);
    },
  };
}
