import { batchCalls } from "../../engine/batch-calls.js";
import type { HistoryEntry, Run } from "../../engine/records.js";
import type { ClaimOptions, Store } from "../../engine/store.js";
import { PRIORITY } from "../../mail/throttle.js";
import {
  ERASED_DATA,
  eraseBodies,
  HAS_DOUBT,
  HISTORY,
  historyShape,
  listOf,
  RUN_STATE,
  readRun,
  runShape,
  textRows,
} from "./records.js";
import { shape } from "./shape.js";
import { by, commas, type Database, query, raw, type Sql, sql } from "./sql.js";

type RunQueries = Pick<
  Store,
  "peekRun" | "claimNext" | "claimRun" | "renewLease" | "saveRun" | "wakeRuns" | "rankRuns" | "nextWake"
>;

type Lease = Pick<ClaimOptions, "now" | "leaseUntil">;

const HOLDER = { id: "text", lease: "bigint" } as const;
const claims = shape({ id: "text", orPaused: "bigint" });
const renewals = shape({ ...HOLDER, leaseUntil: "bigint" });
const saves = shape({ ...HOLDER, ...RUN_STATE, wakeAt: "bigint" });
const moments = shape({ seen: "bigint", now: "bigint" });
const entries = shape({ ...HOLDER, ...HISTORY, position: "bigint" });
const { data: _, ...STATE_BUT_DATA } = RUN_STATE;
const ASSIGN_STATE = shape(STATE_BUT_DATA).assignFrom("r");
const DATA_UNNEEDED = sql`(r.state IN ('cancelled', 'expired') OR (r.state = 'completed' AND NOT ${HAS_DOUBT}))`;
// `priority < 2` is redundant, but both databases need it to use the partial index.
const DIRECT = sql`priority < 2 AND priority = 0`;
const TRANSACTIONAL = sql`priority < 2 AND priority = 1`;
const ANY = sql`true`;
const LEASE_HELD = sql`email_runs.id = r.id AND email_runs.lease = r.lease`;

export function runQueries(db: Database): RunQueries {
  /** `pick` returns the body of a `WITH`, whose last table is `picked`. */
  async function lease(group: Lease[], pick: (now: number) => Sql): Promise<Run[]> {
    const now = Math.max(...group.map((claim) => claim.now));
    const leaseUntil = Math.max(...group.map((claim) => claim.leaseUntil));
    const rows = await query(
      db,
      sql`
      WITH ${pick(now)}
      UPDATE email_runs SET lease = lease + 1, lease_until = ${leaseUntil}
      WHERE id IN (SELECT id FROM picked) RETURNING ${runShape.columns}`,
    );
    return rows.map(readRun);
  }

  /** Each tier has its own short scan of an index, so a claim costs the same however many runs are due. */
  function claimer(tiers: Sql[]): (claim: ClaimOptions) => Promise<Run | undefined> {
    const candidates = tiers.map((_, tier) => `SELECT id, wake_at, ${tier} AS tier FROM tier${tier}`);
    return batchCalls(async (group: ClaimOptions[]) => {
      const runs = await lease(group, (now) => {
        const scans = tiers.map(
          (test, tier) => sql`${raw(`tier${tier}`)} AS MATERIALIZED (
            SELECT id, wake_at FROM email_runs WHERE ${test} AND wake_at <= ${now} AND lease_until <= ${now}
            ORDER BY wake_at LIMIT ${group.length} ${db.skipLocked})`,
        );
        return sql`${commas(scans)}, picked AS MATERIALIZED (
          SELECT id FROM (${raw(candidates.join(" UNION ALL "))}) AS due
          GROUP BY id ORDER BY MIN(tier), MIN(wake_at) LIMIT ${group.length})`;
      });
      runs.sort((a, b) => (a.wakeAt ?? 0) - (b.wakeAt ?? 0));
      return (_, index) => runs[index];
    });
  }

  const claimers = {
    urgent: claimer([DIRECT, TRANSACTIONAL, ANY]),
    "urgent-only": claimer([DIRECT, TRANSACTIONAL]),
    oldest: claimer([ANY]),
  };

  const claimRun = batchCalls(
    async (group: (Lease & { id: string; orPaused: boolean })[]) => {
      const runs = await lease(
        group,
        (now) => sql`
        picked AS MATERIALIZED (SELECT email_runs.id FROM ${claims.rows(db, group)} JOIN email_runs ON email_runs.id = r.id
        WHERE lease_until <= ${now} AND (wake_at <= ${now} OR (state = 'paused' AND r.or_paused = 1)) ${db.skipLocked})`,
      );
      const claimed = by("id", runs);
      return ({ id }) => claimed.get(id);
    },
    ({ id }) => id,
  );

  const renew = batchCalls(async (group: Run[]) => {
    await query(
      db,
      sql`
      UPDATE email_runs SET lease_until = r.lease_until FROM ${renewals.rows(db, group)}
      WHERE ${LEASE_HELD} AND email_runs.lease_until > 0`,
    );
    return () => undefined;
  });

  const save = batchCalls(
    async (group: { run: Run; history: HistoryEntry[]; seen: number; now: number }[]) => {
      const runs = saves.rows(
        db,
        group.map(({ run }) => run),
        moments.columnsOf(group),
      );
      const history = group.flatMap(({ run: { id, lease }, history }) =>
        history.map(({ at, stepId, type, outcome, why }, position) => ({
          id,
          lease,
          position,
          at,
          stepId,
          type,
          outcome,
          why,
        })),
      );
      const update = sql`
        UPDATE email_runs SET ${ASSIGN_STATE},
          data = CASE WHEN ${DATA_UNNEEDED} THEN ${ERASED_DATA} ELSE r.data END,
          inbox = CASE WHEN inbox <> '' AND ${DATA_UNNEEDED} THEN '' ELSE inbox END, wake_at =
          CASE WHEN r.state = 'waiting' AND r.waiting_for IS NOT NULL AND inbox_size > r.seen THEN r.now ELSE r.wake_at END
        FROM ${runs} WHERE ${LEASE_HELD} RETURNING email_runs.id, email_runs.wake_at`;
      const insert = sql`
        INSERT INTO email_history (run_id, ${historyShape.columns})
        SELECT r.id, ${historyShape.columns} FROM ${entries.rows(db, history)} JOIN email_runs ON ${LEASE_HELD}
        ORDER BY r.position`;
      const dropped = group.flatMap(({ run }) =>
        run.state === "cancelled" || run.state === "expired" ? run.id : [],
      );
      const statements = [update];
      if (history.length > 0) statements.push(insert);
      if (dropped.length > 0) statements.push(eraseBodies(listOf(db, dropped)));
      const saved = by("id", (await db.run(statements))[0]);
      return ({ run }) => {
        const row = saved.get(run.id);
        return row && { wakeAt: row.wake_at === null ? undefined : Number(row.wake_at) };
      };
    },
    ({ run }) => run.id,
  );

  return {
    peekRun: batchCalls(async (ids: string[]) => {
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
    claimNext: (claim) => claimers[claim.order](claim),
    claimRun: (id, now, leaseUntil, orPaused = false) => claimRun({ id, now, leaseUntil, orPaused }),
    renewLease: (run, leaseUntil) => renew({ ...run, leaseUntil }),
    saveRun: (run, history, now) => save({ run, history, seen: run.inbox.length, now }),
    async wakeRuns(which, now) {
      const names = "holds" in which ? which.holds : which.automationIds;
      if (names.length === 0) return;
      const list = listOf(db, names);
      const where =
        "holds" in which
          ? sql`state = 'paused' AND waiting_for IN ${list}`
          : sql`automation_id IN ${list} AND wake_at > ${now}`;
      await query(
        db,
        sql`UPDATE email_runs SET state = 'waiting', wake_at = ${now}, waiting_for = NULL WHERE ${where}`,
      );
    },
    async rankRuns(transactionalIds) {
      const ids = listOf(db, transactionalIds);
      const { transactional, marketing } = PRIORITY;
      await db.run([
        sql`UPDATE email_runs SET priority = ${marketing}
          WHERE wake_at IS NOT NULL AND ${TRANSACTIONAL} AND automation_id NOT IN ${ids}`,
        sql`UPDATE email_runs SET priority = ${transactional}
          WHERE wake_at IS NOT NULL AND priority = ${marketing} AND automation_id IN ${ids}`,
      ]);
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
