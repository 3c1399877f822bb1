import type { HistoryEntry, Progress } from "../../../scaffolds/runtime/engine/records.js";
import type { Send } from "../../../scaffolds/runtime/mail/send-record.js";
import {
  END_RUN,
  ERASED_DATA,
  eraseBodies,
  HISTORY,
  historyShape,
  listOf,
  readSend,
} from "../../../scaffolds/runtime/stores/sql/records.js";
import { shape } from "../../../scaffolds/runtime/stores/sql/shape.js";
import { type Database, type Row, sql } from "../../../scaffolds/runtime/stores/sql/sql.js";
import { type ListedRun, listedRuns, SEND_COLUMNS } from "./rows.js";

/** All that decides whether a run can be retried. */
export interface RetryCandidate {
  run: ListedRun;
  /** The sends that aren't `sent`. */
  sends: Send[];
  erased: boolean;
  /** Another run of the same automation, recipient and key: one that is live, and the latest that began after it. */
  liveRival: string | undefined;
  laterRival: string | undefined;
}

export interface Reopening {
  /** As it was read. */
  run: ListedRun;
  progress: Progress;
  note: HistoryEntry | undefined;
}

/** Each takes a batch in one transaction, and moves no run's data. */
export interface ChangeQueries {
  /** Ends those that are live, whoever holds them, and returns their ids. */
  cancelRuns(ids: string[], reason: string, now: number): Promise<string[]>;
  retryCandidates(ids: string[]): Promise<RetryCandidate[]>;
  /** Makes due the runs that nobody has changed since they were read, and returns their ids. */
  reopenRuns(reopenings: Reopening[], now: number): Promise<string[]>;
}

const UNIQUE_VIOLATION = "23505";
const READ_AS = { id: "text", lease: "bigint", leaseUntil: "bigint", progress: "json" } as const;
const reopened = shape(READ_AS);
const notes = shape({ ...READ_AS, ...HISTORY });
const rivals = shape<Pick<RetryCandidate, "liveRival" | "laterRival">>({
  liveRival: "text",
  laterRival: "text",
});

const LIVE_RIVAL = sql`(SELECT o.id FROM email_runs o
  WHERE o.slot = email_runs.slot AND o.slot IS NOT NULL AND o.finished_at IS NULL AND o.id <> email_runs.id)`;
const LATER_RIVAL = sql`(SELECT MAX(o.id) FROM email_runs o
  WHERE o.address = email_runs.address AND o.slot = email_runs.slot AND o.created_at > email_runs.created_at)`;

const idsOf = (rows: Row[] = []): string[] => rows.map(({ id }) => String(id));

async function retryCandidates(db: Database, ids: string[]): Promise<RetryCandidate[]> {
  const list = listOf(db, ids);
  const [runs = [], unsent = []] = await db.run([
    sql`SELECT ${listedRuns.columns}, CASE WHEN data = ${ERASED_DATA} THEN 1 ELSE 0 END AS erased,
        ${LIVE_RIVAL} AS live_rival, ${LATER_RIVAL} AS later_rival
      FROM email_runs WHERE id IN ${list} ORDER BY id DESC`,
    sql`SELECT ${SEND_COLUMNS} FROM email_sends WHERE run_id IN ${list} AND status <> 'sent'
      ORDER BY created_at, LENGTH(id), id`,
  ]);
  const sends = new Map<unknown, Send[]>();
  for (const row of unsent) sends.set(row.run_id, [...(sends.get(row.run_id) ?? []), readSend(row)]);
  return runs.map((row) => ({
    run: listedRuns.read(row),
    sends: sends.get(row.id) ?? [],
    erased: Number(row.erased) === 1,
    ...rivals.read(row),
  }));
}

/**
 * Claiming and saving each run, as a worker does, would read and write its data. This compares the lease in place:
 * a claim or an exit raises its number, and a holder's save moves its end.
 */
async function reopenRuns(db: Database, reopenings: Reopening[], now: number): Promise<string[]> {
  if (reopenings.length === 0) return [];
  const rows = reopenings.map(({ run, progress, note }) => ({ ...run, progress, ...note }));
  const update = sql`
    UPDATE email_runs SET state = 'waiting', wake_at = ${now}, progress = r.progress, reason = NULL,
      waiting_for = NULL, finished_at = NULL, lease = email_runs.lease + 1, lease_until = 0
    FROM ${reopened.rows(db, rows)}
    WHERE email_runs.id = r.id AND email_runs.lease = r.lease AND email_runs.lease_until = r.lease_until
      AND data <> ${ERASED_DATA} AND ${LIVE_RIVAL} IS NULL RETURNING email_runs.id`;
  // A test of `wake_at` here would make SQLite start from its index, and read the batch again for each due run.
  const insert = sql`
    INSERT INTO email_history (run_id, ${historyShape.columns})
    SELECT r.id, ${historyShape.columns} FROM ${notes.rows(db, rows)} JOIN email_runs ON email_runs.id = r.id
    WHERE r.step_id IS NOT NULL AND email_runs.lease = r.lease + 1 AND email_runs.lease_until = 0
      AND email_runs.progress = r.progress`;
  for (let tries = 1; ; tries++) {
    try {
      return idsOf((await db.run([update, insert]))[0]);
    } catch (error) {
      // On Postgres a trigger can take a run's slot during the statement. The next try sees that run.
      const lostSlot = error instanceof Error && "code" in error && error.code === UNIQUE_VIOLATION;
      if (!lostSlot || tries === 5) throw error;
    }
  }
}

export function changeQueries(db: Database): ChangeQueries {
  return {
    async cancelRuns(ids, reason, now) {
      const [rows] = await db.run([
        sql`
        UPDATE email_runs SET state = 'cancelled', reason = ${reason}, finished_at = ${now}, ${END_RUN}
        WHERE id IN ${listOf(db, ids)} AND finished_at IS NULL RETURNING id`,
        eraseBodies(listOf(db, ids)),
      ]);
      return idsOf(rows);
    },
    retryCandidates: (ids) => retryCandidates(db, ids),
    reopenRuns: (reopenings, now) => reopenRuns(db, reopenings, now),
  };
}
