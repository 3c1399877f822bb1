import { batchCalls } from "../../engine/batch-calls.js";
import type { Store } from "../../engine/store.js";
import { BREAKER_KEY } from "../../mail/breaker.js";
import { sha256 } from "../../mail/hash.js";
import type { DeliveryEvent } from "../../mail/message.js";
import type { Consent, Send, SendCheck, SendGuard } from "../../mail/send-record.js";
import { spellingsOf } from "../../mail/spellings.js";
import {
  DROPPED_REASON,
  ERASED_DATA,
  eraseBodies,
  HAS_DOUBT,
  listOf,
  readSend,
  SEND,
  SEND_STATE,
} from "./records.js";
import { shape } from "./shape.js";
import { by, type Database, query, type Row, type Sql, sql } from "./sql.js";

const CONSENT = { hash: "text", hash2: "text", hash3: "text", marketing: "bigint", topic: "text" } as const;
const checks = shape({ ...CONSENT, id: "text" });
const guards = shape({ ...CONSENT, lease: "bigint", ignoresBreaker: "bigint", unchecked: "bigint" });
const sends = shape(SEND);
const settles = shape({ id: "text", version: "bigint", ...SEND_STATE });
const state = shape(SEND_STATE);
const verdicts = shape<{ suppressed?: string; breaker?: string; probeAt?: number }>({
  suppressed: "text",
  breaker: "text",
  probeAt: "bigint",
});

const SUPPRESSED = sql`(
  SELECT MIN(s.reason) FROM email_suppressions s WHERE s.hash IN (r.hash, r.hash2, r.hash3)
  AND (s.reason = 'bounced' OR (r.marketing = 1 AND (s.topic = '' OR s.topic = r.topic))))`;
const BREAKER = sql`m."key" = ${BREAKER_KEY}`;

const EVENT_COLUMNS = {
  delivered: sql`delivered_at`,
  opened: sql`opened_at`,
  clicked: sql`clicked_at`,
  bounced: sql`bounced_at`,
  complained: sql`complained_at`,
};

/** One row of a check or a guard. It avoids object spreads, which are slow for code that runs on each attempt. */
function consentRow(
  { address, marketing, topic, lease, ignoresBreaker, unchecked }: Consent & Partial<SendGuard>,
  id: string,
): Row & { id: string } {
  const [hash, hash2, hash3] = spellingsOf(address).map(sha256);
  return { id, hash, hash2, hash3, marketing, topic, lease, ignoresBreaker, unchecked };
}

/** A completed run keeps its data only until its last send in doubt is known to be sent. */
function eraseDataOf(mail: Sql): Sql {
  return sql`
    UPDATE email_runs SET data = ${ERASED_DATA}, inbox = ''
    WHERE id IN (SELECT run_id FROM email_sends WHERE ${mail}) AND state = 'completed'
    AND data <> ${ERASED_DATA} AND NOT ${HAS_DOUBT}`;
}

/** An event from the provider also proves that a send in doubt was sent. */
async function noteDelivery(
  db: Database,
  { type, to, at, sendId, messageId, reason = "no reason given" }: DeliveryEvent,
): Promise<string | undefined> {
  const mail = sql`address IN ${listOf(db, spellingsOf(to))}
    AND (id = ${sendId?.split("_")[0]} OR message_id = ${messageId})`;
  if (type === "failed") {
    const why = `${DROPPED_REASON}, and then didn't send it: ${reason.slice(0, 500)}`;
    const [row] = await query(
      db,
      sql`
      UPDATE email_sends SET status = 'failed', reason = ${why}, message = NULL, version = version + 1
      WHERE ${mail} AND delivered_at IS NULL RETURNING id`,
    );
    return row && String(row.id);
  }
  const column = EVENT_COLUMNS[type];
  const time = Math.floor(at);
  const [[row] = []] = await db.run([
    sql`
    UPDATE email_sends SET ${column} = CASE WHEN ${column} < ${time} THEN ${column} ELSE ${time} END,
      status = 'sent', reason = NULL, message = NULL, version = version + 1
    WHERE ${mail} RETURNING id`,
    eraseDataOf(mail),
  ]);
  return row && String(row.id);
}

export function sendQueries(
  db: Database,
): Pick<Store, "checkSend" | "beginSend" | "settleSend" | "noteDelivery"> {
  const check = batchCalls(
    async (group: { id: string }[]) => {
      const rows = await query(
        db,
        sql`
        SELECT r.id AS asked, ${SUPPRESSED} AS suppressed, m.value AS breaker, m.expires_at AS probe_at, email_sends.*
        FROM ${checks.rows(db, group)}
        LEFT JOIN email_sends ON email_sends.id = r.id LEFT JOIN email_marks m ON ${BREAKER}
        WHERE COALESCE(email_sends.id, m.value, ${SUPPRESSED}) IS NOT NULL`,
      );
      const found = by("asked", rows);
      return ({ id }): SendCheck => {
        const row = found.get(id);
        if (!row) return {};
        const { suppressed, breaker, probeAt } = verdicts.read(row);
        return {
          send: row.id ? readSend(row) : undefined,
          suppressed,
          breaker: breaker === undefined ? undefined : { value: breaker, expiresAt: probeAt },
        };
      };
    },
    ({ id }) => id,
  );

  const begin = batchCalls(
    async (group: { send: Send; guard: Row }[]) => {
      const table = sends.rows(
        db,
        group.map(({ send }) => send),
        guards.columnsOf(group.map(({ guard }) => guard)),
      );
      const rows = await query(
        db,
        sql`
        INSERT INTO email_sends (${sends.columns}, created_at) SELECT ${sends.columns}, r.at FROM ${table}
        WHERE ${SUPPRESSED} IS NULL AND (r.run_id IS NULL
          OR (SELECT o.lease FROM email_runs o WHERE o.id = r.run_id AND o.lease_until > r.at) = r.lease)
          AND (r.ignores_breaker = 1
          OR NOT EXISTS (SELECT 1 FROM email_marks m WHERE ${BREAKER} AND m.expires_at IS NOT NULL))
          AND (r.unchecked = 0 OR NOT EXISTS (SELECT 1 FROM email_marks m WHERE ${BREAKER}))
        ON CONFLICT (id) DO UPDATE SET ${state.assignFrom("excluded")}, version = excluded.version,
          run_id = COALESCE(excluded.run_id, email_sends.run_id), step_id = COALESCE(excluded.step_id, email_sends.step_id)
        WHERE email_sends.version = excluded.version - 1 RETURNING id`,
      );
      const begun = by("id", rows);
      return ({ send }) => begun.has(send.id);
    },
    ({ send }) => send.id,
  );

  const writeAnswers = (group: Send[], when: Sql): Sql => sql`
    UPDATE email_sends SET ${state.assignFrom("r")}, version = email_sends.version + 1 FROM ${settles.rows(db, group)}
    WHERE email_sends.id = r.id AND ${when} RETURNING email_sends.id`;

  const settle = batchCalls(
    async (group: Send[]) => {
      const statements = [writeAnswers(group, sql`email_sends.version = r.version - 1`)];
      // A run may have ended while its attempt was with the provider.
      const keeping = group.flatMap(({ runId, message }) => (runId && message ? runId : []));
      if (keeping.length > 0) statements.push(eraseBodies(listOf(db, keeping)));
      const settled = by("id", (await db.run(statements))[0]);
      return ({ id }) => settled.has(id);
    },
    ({ id }) => id,
  );

  /** `sent` is recorded even after another process has given up on the attempt, and perhaps completed its run. */
  async function settleLate(send: Send): Promise<boolean> {
    const [rows = []] = await db.run([writeAnswers([send], sql`true`), eraseDataOf(sql`id = ${send.id}`)]);
    return rows.length > 0;
  }

  return {
    checkSend: (id, consent) => check(consentRow(consent, id)),
    beginSend: (send, guard) => begin({ send, guard: consentRow(guard, send.id) }),
    settleSend: async (send) => (await settle(send)) || (send.status === "sent" && settleLate(send)),
    noteDelivery: (event) => noteDelivery(db, event),
  };
}
