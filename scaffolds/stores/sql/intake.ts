import { randomUUID } from "node:crypto";
import { grouped } from "../../engine/grouped.js";
import type { Intake, Store } from "../../engine/store.js";
import { RUN, readRun, runShape, textRows } from "./records.js";
import { shape } from "./shape.js";
import { by, type Database, query, type Row, type Sql, sql } from "./sql.js";

const GUARD = { once: "text", nonce: "text", at: "bigint" } as const;
const keys = shape({ ...GUARD, expiresAt: "bigint" });
const exits = shape({ ...GUARD, runId: "text", reason: "text" });
const signals = shape({ ...GUARD, runId: "text", name: "text", event: "json" });
const starts = shape({ ...GUARD, ...RUN, onlyEver: "bigint" });

/** The intake has no key, or the key's mark is the one that it has just written. */
const IS_NEW = sql`(r.once IS NULL OR (SELECT m.value FROM email_marks m WHERE m."key" = r.once) = r.nonce)`;

/** Raising the lease number refuses the next write, and the next send, of whoever holds the run. */
export const END_RUN = sql`wake_at = NULL, waiting_for = NULL, lease = email_runs.lease + 1, lease_until = 0`;

const WRITES = {
  keys: (rows: Sql): Sql => sql`
    INSERT INTO email_marks ("key", value, expires_at)
    SELECT r.once, r.nonce, r.expires_at FROM ${rows} WHERE true ON CONFLICT DO NOTHING`,
  exited: (rows: Sql): Sql => sql`
    UPDATE email_runs SET state = 'exited', reason = r.reason, finished_at = r.at, ${END_RUN}
    FROM ${rows} WHERE email_runs.id = r.run_id AND email_runs.finished_at IS NULL AND ${IS_NEW} RETURNING id`,
  signalled: (rows: Sql): Sql => sql`
    UPDATE email_runs SET inbox = inbox || ',' || r.event, inbox_size = inbox_size + 1,
      wake_at = CASE WHEN waiting_for = r.name AND wake_at > r.at THEN r.at ELSE wake_at END
    FROM ${rows} WHERE email_runs.id = r.run_id AND finished_at IS NULL AND ${IS_NEW} RETURNING id, waiting_for`,
  // These marks outlive their runs, so that pruning lets nobody in again.
  entries: (rows: Sql): Sql => sql`
    INSERT INTO email_marks ("key", value)
    SELECT 'entered:' || r.slot, r.id FROM ${rows} WHERE ${IS_NEW} ON CONFLICT DO NOTHING`,
  started: (rows: Sql): Sql => sql`
    INSERT INTO email_runs (${runShape.columns}) SELECT ${runShape.columns} FROM ${rows}
    WHERE ${IS_NEW} AND (r.only_ever = 0 OR (
      (SELECT m.value FROM email_marks m WHERE m."key" = 'entered:' || r.slot) = r.id
      AND (SELECT COUNT(*) FROM email_runs o WHERE o.address = r.address AND o.slot = r.slot) = 0))
    ON CONFLICT DO NOTHING RETURNING id`,
};

async function write(db: Database, intakes: Intake[]): Promise<Map<string, Row[] | undefined>> {
  const guarded = intakes.map((intake) => ({
    intake,
    guard: { once: intake.once?.key, expiresAt: intake.once?.expiresAt, nonce: randomUUID(), at: intake.at },
  }));
  const all = (itemsOf: (intake: Intake) => object[]): object[] =>
    guarded.flatMap(({ intake, guard }) => itemsOf(intake).map((item) => ({ ...item, ...guard })));
  const newRuns = (intake: Intake): { onlyEver: boolean }[] =>
    intake.starts.map(({ run, onlyEver }) => ({ ...run, onlyEver }));

  const parts = (
    [
      ["keys", keys, all(({ once }) => (once ? [{}] : []))],
      ["exited", exits, all((intake) => intake.exits)],
      [
        "signalled",
        signals,
        all((intake) => intake.signals.map((signal) => ({ ...signal, name: signal.event.event }))),
      ],
      ["entries", starts, all((intake) => newRuns(intake).filter(({ onlyEver }) => onlyEver))],
      ["started", starts, all(newRuns)],
    ] as const
  ).filter(([, , items]) => items.length > 0);
  const statements = parts.map(([name, { rows }, items]) => WRITES[name](rows(db, items)));
  const results = statements.length > 0 ? await db.run(statements) : [];
  return new Map(parts.map(([name], index) => [name, results[index]]));
}

export function intakeQueries(db: Database): Pick<Store, "record" | "liveRuns" | "runsOf"> {
  return {
    record: grouped(
      async (intakes: Intake[]) => {
        const results = await write(db, intakes);
        const exited = by("id", results.get("exited"));
        const signalled = by("id", results.get("signalled"));
        const started = by("id", results.get("started"));
        return (intake) => ({
          exited: intake.exits.map(({ runId }) => runId).filter((id) => exited.has(id)),
          woken: intake.signals
            .filter(({ runId, event }) => signalled.get(runId)?.waiting_for === event.event)
            .map(({ runId }) => runId),
          started: intake.starts.map(({ run }) => run.id).filter((id) => started.has(id)),
        });
      },
      ({ address }) => address,
    ),

    liveRuns: grouped(async (addresses: string[]) => {
      const rows = textRows(db, addresses);
      const found = await query(
        db,
        sql`
        SELECT * FROM email_runs WHERE address IN (SELECT r.text FROM ${rows}) AND finished_at IS NULL`,
      );
      return (address) => found.filter((row) => row.address === address).map(readRun);
    }),

    async runsOf(automationId, address) {
      const latest = sql`
        SELECT * FROM email_runs WHERE address = ${address} AND automation_id = ${automationId}
        ORDER BY created_at DESC, id DESC LIMIT 100`;
      return (await query(db, latest)).map(readRun);
    },
  };
}
