import { grouped } from "../../engine/grouped.js";
import type { HistoryEntry, Run } from "../../engine/records.js";
import type { Store } from "../../engine/store.js";
import { HISTORY, historyShape, RUN_STATE, readRun, textRows } from "./records.js";
import { shape } from "./shape.js";
import { by, type Database, query, type Sql, sql } from "./sql.js";

type RunQueries = Pick<
  Store,
  "peekRun" | "claimNext" | "claimRun" | "renewLease" | "saveRun" | "wakeRuns" | "nextWake"
>;

interface Claim {
  now: number;
  leaseUntil: number;
}

const HOLDER = { id: "text", lease: "bigint" } as const;
const claims = shape({ id: "text", anyTime: "bigint" });
const renewals = shape({ ...HOLDER, leaseUntil: "bigint" });
const saves = shape({ ...HOLDER, ...RUN_STATE, wakeAt: "bigint" });
const moments = shape({ seen: "bigint", now: "bigint" });
const entries = shape({ ...HOLDER, ...HISTORY, position: "bigint" });
const ASSIGN_STATE = shape(RUN_STATE).assignFrom("r");
const HELD = sql`email_runs.id = r.id AND email_runs.lease = r.lease`;

export function runQueries(db: Database): RunQueries {
  async function lease(group: Claim[], pick: (now: number) => Sql): Promise<Run[]> {
    const now = Math.max(...group.map((claim) => claim.now));
    const leaseUntil = Math.max(...group.map((claim) => claim.leaseUntil));
    const rows = await query(
      db,
      sql`
      WITH picked AS MATERIALIZED (${pick(now)} ${db.skipLocked})
      UPDATE email_runs SET lease = lease + 1, lease_until = ${leaseUntil}
      WHERE id IN (SELECT id FROM picked) RETURNING *`,
    );
    return rows.map(readRun);
  }

  const claimNext = grouped(async (group: Claim[]) => {
    const runs = await lease(
      group,
      (now) => sql`
      SELECT id FROM email_runs WHERE wake_at <= ${now} AND lease_until <= ${now}
      ORDER BY wake_at LIMIT ${group.length}`,
    );
    runs.sort((a, b) => (a.wakeAt ?? 0) - (b.wakeAt ?? 0));
    return (_, index) => runs[index];
  });

  const claimRun = grouped(
    async (group: (Claim & { id: string; anyTime: boolean })[]) => {
      const runs = await lease(
        group,
        (now) => sql`
        SELECT email_runs.id FROM ${claims.rows(db, group)} JOIN email_runs ON email_runs.id = r.id
        WHERE lease_until <= ${now} AND (wake_at <= ${now} OR state = 'paused' OR r.any_time = 1)`,
      );
      const claimed = by("id", runs);
      return ({ id }) => claimed.get(id);
    },
    ({ id }) => id,
  );

  const renew = grouped(async (group: Run[]) => {
    await query(
      db,
      sql`
      UPDATE email_runs SET lease_until = r.lease_until FROM ${renewals.rows(db, group)}
      WHERE ${HELD} AND email_runs.lease_until > 0`,
    );
    return () => undefined;
  });

  const save = grouped(
    async (group: { run: Run; history: HistoryEntry[]; seen: number; now: number }[]) => {
      const runs = saves.rows(
        db,
        group.map(({ run }) => run),
        moments.columnsOf(group),
      );
      const history = group.flatMap(({ run: { id, lease }, history }) =>
        history.map((entry, position) => ({ id, lease, position, ...entry })),
      );
      const update = sql`
        UPDATE email_runs SET ${ASSIGN_STATE}, wake_at =
          CASE WHEN r.state = 'waiting' AND r.waiting_for IS NOT NULL AND inbox_size > r.seen THEN r.now ELSE r.wake_at END
        FROM ${runs} WHERE ${HELD} RETURNING email_runs.id, email_runs.wake_at`;
      const insert = sql`
        INSERT INTO email_history (run_id, ${historyShape.columns})
        SELECT r.id, ${historyShape.columns} FROM ${entries.rows(db, history)} JOIN email_runs ON ${HELD}
        ORDER BY r.position`;
      const saved = by("id", (await db.run(history.length > 0 ? [update, insert] : [update]))[0]);
      return ({ run }) => {
        const row = saved.get(run.id);
        return row && { wakeAt: row.wake_at === null ? undefined : Number(row.wake_at) };
      };
    },
    ({ run }) => run.id,
  );

  return {
    peekRun: grouped(async (ids: string[]) => {
      const rows = textRows(db, ids);
      const found = by(
        "id",
        await query(db, sql`SELECT * FROM email_runs WHERE id IN (SELECT r.text FROM ${rows})`),
      );
      return (id) => {
        const row = found.get(id);
        return row && readRun(row);
      };
    }),
    claimNext: (now, leaseUntil) => claimNext({ now, leaseUntil }),
    claimRun: (id, now, leaseUntil, anyTime = false) => claimRun({ id, now, leaseUntil, anyTime }),
    renewLease: (run, leaseUntil) => renew({ ...run, leaseUntil }),
    saveRun: (run, history, now) => save({ run, history, seen: run.inbox.length, now }),
    async wakeRuns(which, now) {
      const names = "holds" in which ? which.holds : which.automationIds;
      if (names.length === 0) return;
      const list = sql`(SELECT r.text FROM ${textRows(db, names)})`;
      const where =
        "holds" in which
          ? sql`state = 'paused' AND waiting_for IN ${list}`
          : sql`automation_id IN ${list} AND wake_at > ${now}`;
      await query(
        db,
        sql`UPDATE email_runs SET state = 'waiting', wake_at = ${now}, waiting_for = NULL WHERE ${where}`,
      );
    },
    async nextWake(now) {
      const [row] = await query(
        db,
        sql`
        SELECT wake_at FROM email_runs WHERE wake_at IS NOT NULL AND lease_until <= ${now} ORDER BY wake_at LIMIT 1`,
      );
      return row && Number(row.wake_at);
    },
  };
}
