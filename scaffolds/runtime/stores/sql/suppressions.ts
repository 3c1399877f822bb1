import { batchCalls } from "../../engine/batch-calls.js";
import type { Suppression } from "../../engine/records.js";
import type { Store } from "../../engine/store.js";
import { addressKey } from "../../mail/address.js";
import { sha256 } from "../../mail/hash.js";
import { spellingsOf } from "../../mail/spellings.js";
import { listOf } from "./records.js";
import { paged, shape } from "./shape.js";
import { type Database, query, type Row, type Sql, sql } from "./sql.js";

type SuppressionQueries = Pick<
  Store,
  "suppress" | "unsuppress" | "suppressionsOf" | "listSuppressions" | "forget"
>;

const suppressions = shape<Suppression>({
  hash: "text",
  topic: "text",
  reason: "text",
  address: "text",
  at: "bigint",
});

function read(row: Row): Suppression {
  return suppressions.read({ ...row, topic: row.topic || undefined });
}

function hashOf(address: string): string {
  return sha256(addressKey(address));
}

/** One row for each topic and reason, so that undoing an unsubscribe leaves a bounce. */
export function suppressionQueries(db: Database): SuppressionQueries {
  const hashesOf = (address: string): string[] => spellingsOf(address).map(sha256);

  // A late webhook must not bring back the address of someone who was forgotten.
  const insert = (items: Suppression[]): Sql => sql`
    INSERT INTO email_suppressions (hash, topic, reason, at, address)
    SELECT r.hash, COALESCE(r.topic, ''), r.reason, r.at, CASE WHEN
      (SELECT COUNT(*) FROM email_suppressions s WHERE s.hash = r.hash AND s.address IS NULL) = 0 THEN r.address END
    FROM ${suppressions.rows(db, items)} WHERE true ON CONFLICT DO NOTHING`;

  const add = batchCalls(async (group: Suppression[]) => {
    await query(db, insert(group));
    return () => undefined;
  });

  const find = batchCalls(async (hashes: string[]) => {
    const found = await query(db, sql`SELECT * FROM email_suppressions WHERE hash IN ${listOf(db, hashes)}`);
    return (hash) => found.filter((row) => row.hash === hash).map(read);
  });

  return {
    suppress: (address, { topic, reason = "manual" }, at) =>
      add({ hash: hashOf(address), address: addressKey(address), topic, reason, at }),
    async unsuppress(address, { topic, reason } = {}) {
      // A bounce stops all mail, whatever its topic.
      const oneTopic = topic || (reason && reason !== "bounced");
      await query(
        db,
        sql`
        DELETE FROM email_suppressions WHERE hash IN ${listOf(db, hashesOf(address))}
        AND ${oneTopic ? sql`topic = ${topic ?? ""}` : sql`true`} AND ${reason ? sql`reason = ${reason}` : sql`true`}`,
      );
    },
    suppressionsOf: async (address) => (await Promise.all(hashesOf(address).map(find))).flat(),
    listSuppressions(paging = {}) {
      const [hash = "", reason = "", topic = ""] = (paging.cursor ?? "").split(".");
      return paged<Suppression>(
        paging,
        (last) => [last.hash, last.reason, Buffer.from(last.topic ?? "").toString("base64url")].join("."),
        async (limit) => {
          const rows = await query(
            db,
            sql`
            SELECT * FROM email_suppressions
            WHERE (hash, topic, reason) > (${hash}, ${Buffer.from(topic, "base64url").toString()}, ${reason})
            ORDER BY hash, topic, reason LIMIT ${limit}`,
          );
          return rows.map(read);
        },
      );
    },
    async forget(given, at) {
      const addresses = listOf(db, spellingsOf(given));
      await db.run([
        // Locks the runs first, so that a worker can't add history to them behind the deletes.
        sql`UPDATE email_runs SET lease = lease + 1 WHERE address IN ${addresses}`,
        sql`DELETE FROM email_history WHERE run_id IN (SELECT id FROM email_runs WHERE address IN ${addresses})`,
        sql`DELETE FROM email_runs WHERE address IN ${addresses}`,
        sql`DELETE FROM email_sends WHERE address IN ${addresses}`,
        sql`UPDATE email_suppressions SET address = NULL WHERE hash IN ${listOf(db, hashesOf(given))}`,
        insert([{ hash: hashOf(given), reason: "manual", at }]),
      ]);
    },
  };
}
