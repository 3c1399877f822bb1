import type { RunState } from "../../../scaffolds/runtime/engine/api.js";
import { QUEUED } from "../../../scaffolds/runtime/engine/queued-mail.js";
import type { HistoryEntry, Run } from "../../../scaffolds/runtime/engine/records.js";
import type { Page, Paging, Store } from "../../../scaffolds/runtime/engine/store.js";
import { IN_FLIGHT_MS, type Send } from "../../../scaffolds/runtime/mail/send-record.js";
import { spellingsOf } from "../../../scaffolds/runtime/mail/spellings.js";
import {
  ERASED_DATA,
  historyShape,
  listOf,
  readRun,
  readSend,
} from "../../../scaffolds/runtime/stores/sql/records.js";
import { paged, shape } from "../../../scaffolds/runtime/stores/sql/shape.js";
import { type Database, query, type Sql, sql } from "../../../scaffolds/runtime/stores/sql/sql.js";
import type { SqlStore } from "../../../scaffolds/runtime/stores/sql/sql-store.js";
import { type ChangeQueries, changeQueries } from "./change-queries.js";
import { DROPPED, type ListedRun, listedRuns, SEND_COLUMNS } from "./rows.js";

// A tool doesn't migrate the database, so nothing in this folder may name a column that version 1 lacks.

export interface RunFilter {
  automationId?: string | undefined;
  to?: string | undefined;
  /**
   * `unknown` gives the runs, in any state, that have a send in doubt. `failed` also gives those with a mail that
   * the provider dropped. `retryable` is both, and `live` is all that haven't ended.
   */
  state?: RunState | "unknown" | "retryable" | "live" | undefined;
  /** A live run counts by its start, a finished one by its end, and one that is found for a mail by that mail. */
  since?: number | undefined;
  /** Tells an attempt in flight from a lost one. Default: now. */
  now?: number | undefined;
}

export interface SendFilter extends Pick<RunFilter, "to" | "since" | "now"> {
  /** `failed` also gives the mails that `sendEmail` gave up trying. */
  state: "failed" | "unknown";
}

export interface StepCount {
  stepId: string;
  /** A history outcome, or for a send also `delivered`, `opened`, `clicked`, `bounced` or `complained`. */
  outcome: string;
  runs: number;
}

/** The app's store, with the queries that only the CLI and the editor make. */
export interface HostStore extends Store, ChangeQueries {
  /** Newest first. */
  listRuns(filter?: RunFilter & Paging): Promise<Page<ListedRun>>;
  /** The ids of every run that matches, newest first. */
  listRunIds(filter: RunFilter): Promise<string[]>;
  /** The data of a queued mail, which is the message and its attachments, is left empty. */
  getRun(id: string): Promise<{ run: Run; history: HistoryEntry[]; sends: Send[] } | undefined>;
  /** Sends in doubt, those from `sendEmail` included. */
  listUnknownSends(now: number, paging?: Paging): Promise<Page<Send>>;
  /** Mails from `sendEmail`, which have no run. Newest first. */
  listDirectSends(filter: SendFilter & Paging): Promise<Page<Send>>;
  /** The mails of these runs that the provider accepted and then didn't send. */
  droppedSends(runIds: string[]): Promise<Send[]>;
  countSteps(automationId: string): Promise<StepCount[]>;
  countStates(automationId: string): Promise<Partial<Record<RunState, number>>>;
}

const EVENTS = ["delivered", "opened", "clicked", "bounced", "complained"] as const;
const counts = shape<StepCount>({ stepId: "text", outcome: "text", runs: "bigint" });

function allOf(tests: (Sql | false)[]): Sql {
  return tests.reduce<Sql>((all, test) => (test ? sql`${all} AND ${test}` : all), sql`true`);
}

function inDoubt(now: number): Sql {
  return sql`(status = 'unknown' OR (status = 'sending' AND at <= ${now - IN_FLIGHT_MS}))`;
}

function inState({ state, since, now = Date.now() }: RunFilter): Sql {
  const own = (test: Sql | false): Sql =>
    allOf([test, since !== undefined && sql`COALESCE(finished_at, created_at) >= ${since}`]);
  const withSend = (test: Sql): Sql =>
    sql`id IN (SELECT run_id FROM email_sends WHERE ${allOf([test, since !== undefined && sql`at >= ${since}`])})`;
  const failed = sql`(${own(sql`state = 'failed'`)} OR ${withSend(DROPPED)})`;
  switch (state) {
    case "failed":
      return failed;
    case "unknown":
      return withSend(inDoubt(now));
    case "retryable":
      return sql`(${failed} OR ${withSend(inDoubt(now))})`;
    case "live":
      return own(sql`finished_at IS NULL`);
    default:
      return own(state !== undefined && sql`state = ${state}`);
  }
}

function matching(db: Database, filter: RunFilter & Paging): Sql {
  const { automationId, to, cursor } = filter;
  return allOf([
    automationId !== undefined && sql`automation_id = ${automationId}`,
    to !== undefined && sql`address IN ${listOf(db, spellingsOf(to))}`,
    inState(filter),
    cursor !== undefined && sql`id < ${cursor}`,
  ]);
}

function listDirectSends(db: Database, filter: SendFilter & Paging): Promise<Page<Send>> {
  const { state, to, since, cursor, now = Date.now() } = filter;
  const [, lastAt = 0, lastId = ""] = /^(\d{1,15})\.(.*)$/.exec(cursor ?? "") ?? [];
  const where = allOf([
    sql`run_id IS NULL`,
    state === "unknown" ? inDoubt(now) : sql`status IN ('failed', 'retry')`,
    to !== undefined && sql`address IN ${listOf(db, spellingsOf(to))}`,
    since !== undefined && sql`at >= ${since}`,
    cursor !== undefined && sql`(at, id) < (${Number(lastAt)}, ${lastId})`,
  ]);
  return paged<Send>(
    filter,
    ({ at, id }) => `${at}.${id}`,
    async (limit) => {
      const newest = sql`SELECT ${SEND_COLUMNS} FROM email_sends WHERE ${where} ORDER BY at DESC, id DESC`;
      return (await query(db, sql`${newest} LIMIT ${limit}`)).map(readSend);
    },
  );
}

/** A send's status comes from its record and not the history, because a retry or a webhook may have changed it. */
async function countSteps(db: Database, automationId: string): Promise<StepCount[]> {
  const ofRuns = sql`run_id IN (SELECT id FROM email_runs WHERE automation_id = ${automationId})`;
  const [steps = [], events = []] = await db.run([
    sql`SELECT step_id, outcome, COUNT(DISTINCT run_id) AS runs FROM email_history
        WHERE ${ofRuns} AND outcome NOT IN ('sent', 'failed', 'unknown') GROUP BY step_id, outcome
      UNION ALL SELECT step_id, status, COUNT(*) FROM email_sends
        WHERE ${ofRuns} AND status IN ('sent', 'unknown') GROUP BY step_id, status
      UNION ALL SELECT step_id, 'failed', COUNT(*) FROM (
        SELECT run_id, step_id FROM email_history WHERE outcome = 'failed' AND run_id IN
          (SELECT id FROM email_runs WHERE automation_id = ${automationId} AND state = 'failed')
        UNION SELECT run_id, step_id FROM email_sends WHERE ${ofRuns} AND ${DROPPED}) AS failures GROUP BY step_id
      ORDER BY 1, 2`,
    sql`SELECT step_id, COUNT(delivered_at) AS delivered, COUNT(opened_at) AS opened, COUNT(clicked_at) AS clicked,
        COUNT(bounced_at) AS bounced, COUNT(complained_at) AS complained
      FROM email_sends WHERE ${ofRuns} GROUP BY step_id ORDER BY 1`,
  ]);
  const perEvent = events.flatMap((row) =>
    EVENTS.map((outcome) => ({ ...row, outcome, runs: row[outcome] })),
  );
  return [...steps, ...perEvent].map(counts.read).filter(({ runs }) => runs > 0);
}

async function getRun(db: Database, id: string): ReturnType<HostStore["getRun"]> {
  const data = sql`CASE WHEN automation_id = ${QUEUED.id} AND data <> ${ERASED_DATA} THEN '{}' ELSE data END`;
  const [[run] = [], history = [], sends = []] = await db.run([
    sql`SELECT ${listedRuns.columns}, inbox, ${data} AS data FROM email_runs WHERE id = ${id}`,
    sql`SELECT * FROM email_history WHERE run_id = ${id} ORDER BY seq`,
    sql`SELECT * FROM email_sends WHERE run_id = ${id} ORDER BY created_at, LENGTH(id), id`,
  ]);
  return run && { run: readRun(run), history: history.map(historyShape.read), sends: sends.map(readSend) };
}

export function asHostStore({ db, ...store }: SqlStore): HostStore {
  const newestRuns = (columns: Sql, filter: RunFilter & Paging): Sql =>
    sql`SELECT ${columns} FROM email_runs WHERE ${matching(db, filter)} ORDER BY id DESC`;
  const sendsWhere = async (rest: Sql): Promise<Send[]> =>
    (await query(db, sql`SELECT ${SEND_COLUMNS} FROM email_sends WHERE ${rest}`)).map(readSend);

  return {
    ...store,
    ...changeQueries(db),
    listRuns: (filter = {}) =>
      paged<ListedRun>(
        filter,
        ({ id }) => id,
        async (limit) =>
          (await query(db, sql`${newestRuns(listedRuns.columns, filter)} LIMIT ${limit}`)).map(
            listedRuns.read,
          ),
      ),
    listRunIds: async (filter) => (await query(db, newestRuns(sql`id`, filter))).map(({ id }) => String(id)),
    getRun: (id) => getRun(db, id),
    listUnknownSends: (now, paging = {}) =>
      paged<Send>(
        paging,
        ({ id }) => id,
        (limit) =>
          sendsWhere(sql`${inDoubt(now)} AND id > ${paging.cursor ?? ""} ORDER BY id LIMIT ${limit}`),
      ),
    listDirectSends: (filter) => listDirectSends(db, filter),
    droppedSends: (runIds) => sendsWhere(sql`run_id IN ${listOf(db, runIds)} AND ${DROPPED} ORDER BY at, id`),
    countSteps: (automationId) => countSteps(db, automationId),
    async countStates(automationId) {
      const rows = await query(
        db,
        sql`SELECT state, COUNT(*) AS runs FROM email_runs WHERE automation_id = ${automationId}
          GROUP BY state ORDER BY state`,
      );
      return Object.fromEntries(rows.map(({ state, runs }) => [state, Number(runs)]));
    },
  };
}
