import { randomUUID } from "node:crypto";
import { batchCalls } from "../../engine/batch-calls.js";
import type { EventChanges, EventFilter, Store } from "../../engine/store.js";
import { addressKey } from "../../mail/address.js";
import { fingerprint, sha256 } from "../../mail/hash.js";
import { spellingsOf } from "../../mail/spellings.js";
import { END_RUN, ERASED_DATA, eraseBodies, listOf, RUN, readRun } from "./records.js";
import { shape } from "./shape.js";
import { by, type Database, query, type Row, type Sql, sql } from "./sql.js";

// A person's events take effect one at a time, by optimistic locking. Each person has a revision, an entry in
// `email_marks` that changes with every event that writes. The first statement of a write replaces the revision that
// was read, which locks its row until the commit. The other statements do nothing unless that one succeeded.
// Holding a lock from the read to the write would be simpler, but remote libSQL takes a transaction only as one batch.

/** Far longer than from any read to its write. */
const REVISION_LIFE_MS = 86_400_000;

const GUARD = { once: "text", nonce: "text", person: "text", at: "bigint" } as const;
const NEW_RUN = { ...RUN, priority: "bigint", expiresAt: "bigint" } as const;
const revisions = shape({ ...GUARD, seen: "text" });
const keyShape = shape({ ...GUARD, keptUntil: "bigint" });
const exits = shape({ ...GUARD, runId: "text", reason: "text" });
const signals = shape({ ...GUARD, runId: "text", name: "text", event: "json" });
const starts = shape({ ...GUARD, ...NEW_RUN, onlyEver: "bigint" });
const runColumns = shape(NEW_RUN).columns;
const reads = shape({
  asked: "bigint",
  address: "text",
  person: "text",
  name: "text",
  exiting: "text",
  keyEnd: "text",
  keyValue: "text",
});

const entryValue = (key: Sql): Sql => sql`(SELECT m.value FROM email_marks m WHERE m."key" = ${key})`;
const IS_CURRENT = sql`(r.person IS NULL OR ${entryValue(sql`r.person`)} = r.nonce)`;
/** Also, the event has no idempotency key, or this transaction has just written that key. */
const IS_NEW = sql`${IS_CURRENT} AND (r.once IS NULL OR ${entryValue(sql`r.once`)} = r.nonce)`;

const personKey = (address: string): string => `person:${fingerprint(addressKey(address))}`;

const WRITES = {
  firstRevisions: (rows: Sql): Sql => sql`
    INSERT INTO email_marks ("key", value, expires_at)
    SELECT r.person, r.nonce, r.at + ${REVISION_LIFE_MS} FROM ${rows} WHERE true ORDER BY r.person
    ON CONFLICT DO NOTHING RETURNING value`,
  revisions: (rows: Sql): Sql => sql`
    UPDATE email_marks SET value = r.nonce, expires_at = r.at + ${REVISION_LIFE_MS}
    FROM ${rows} WHERE email_marks."key" = r.person AND email_marks.value = r.seen RETURNING value`,
  keys: (rows: Sql): Sql => sql`
    INSERT INTO email_marks ("key", value, expires_at)
    SELECT r.once, r.nonce, r.kept_until FROM ${rows} WHERE ${IS_CURRENT} ON CONFLICT DO NOTHING`,
  exited: (rows: Sql): Sql => sql`
    UPDATE email_runs SET state = 'exited', reason = r.reason, finished_at = r.at, ${END_RUN}
    FROM ${rows} WHERE email_runs.id = r.run_id AND email_runs.finished_at IS NULL AND ${IS_NEW} RETURNING id`,
  closed: (rows: Sql): Sql => sql`
    UPDATE email_runs SET ${END_RUN}
    FROM ${rows} WHERE email_runs.id = r.run_id AND email_runs.finished_at IS NOT NULL AND ${IS_NEW}`,
  erased: (rows: Sql): Sql => eraseBodies(sql`(SELECT r.run_id FROM ${rows})`),
  signalled: (rows: Sql): Sql => sql`
    UPDATE email_runs SET inbox = inbox || ',' || r.event, inbox_size = inbox_size + 1,
      wake_at = CASE WHEN waiting_for = r.name AND wake_at > r.at THEN r.at ELSE wake_at END
    FROM ${rows} WHERE email_runs.id = r.run_id AND finished_at IS NULL AND ${IS_NEW} RETURNING id, waiting_for`,
  // For `reentry: "never"`. These entries outlive their runs, so pruning doesn't let a person start again.
  entries: (rows: Sql): Sql => sql`
    INSERT INTO email_marks ("key", value)
    SELECT 'entered:' || r.slot, r.id FROM ${rows} WHERE ${IS_NEW} ON CONFLICT DO NOTHING`,
  started: (rows: Sql): Sql => sql`
    INSERT INTO email_runs (${runColumns}) SELECT ${runColumns} FROM ${rows}
    WHERE ${IS_NEW} AND (r.only_ever = 0 OR (
      ${entryValue(sql`'entered:' || r.slot`)} = r.id
      AND (SELECT COUNT(*) FROM email_runs o WHERE o.address = r.address AND o.slot = r.slot) = 0))
    ON CONFLICT DO NOTHING RETURNING id`,
};

interface GuardedChanges extends EventChanges {
  nonce: string;
  /** The key of the person's revision. Undefined if the changes don't depend on what was read. */
  person: string | undefined;
}

function withGuard(changes: EventChanges): GuardedChanges {
  const { address, seen, once, starts, exits, signals } = changes;
  const writes = once !== undefined || starts.length + exits.length + signals.length > 0;
  const person = writes && seen !== undefined ? personKey(address) : undefined;
  return { ...changes, person, nonce: starts[0]?.run.id ?? randomUUID() };
}

async function writeChanges(db: Database, batch: GuardedChanges[]): Promise<Map<string, Row[] | undefined>> {
  const all = (itemsOf: (changes: GuardedChanges) => object[]): object[] =>
    batch.flatMap((changes) => {
      const { once, nonce, person, at } = changes;
      return itemsOf(changes).map((item) => ({ ...item, once: once?.key, nonce, person, at }));
    });
  const newRuns = (changes: EventChanges): { onlyEver: boolean }[] =>
    changes.starts.map(({ run, onlyEver }) => ({ ...run, onlyEver }));
  const ending = all((changes) => changes.exits);

  const parts = (
    [
      ["firstRevisions", revisions, all(({ person, seen }) => (person && !seen ? [{}] : []))],
      ["revisions", revisions, all(({ person, seen }) => (person && seen ? [{ seen }] : []))],
      ["keys", keyShape, all(({ once }) => (once ? [{ keptUntil: once.expiresAt }] : []))],
      ["closed", exits, ending],
      ["exited", exits, ending],
      ["erased", exits, ending],
      [
        "signalled",
        signals,
        all((changes) => changes.signals.map((signal) => ({ ...signal, name: signal.event.event }))),
      ],
      ["entries", starts, all((changes) => newRuns(changes).filter(({ onlyEver }) => onlyEver))],
      ["started", starts, all(newRuns)],
    ] as const
  ).filter(([, , items]) => items.length > 0);
  const statements = parts.map(([name, { rows }, items]) => WRITES[name](rows(db, items)));
  const results = statements.length > 0 ? await db.run(statements) : [];
  return new Map(parts.map(([name], index) => [name, results[index]]));
}

/** One statement, so the revision and the runs are from the same moment. The tests on `plan` only save work. */
async function readPeople(
  db: Database,
  people: { address: string; filter: EventFilter | undefined }[],
): Promise<Row[][]> {
  const rows = people.flatMap(({ address, filter }, asked) =>
    spellingsOf(address).map((spelling) => ({
      asked,
      address: spelling,
      person: personKey(address),
      name: filter && JSON.stringify(filter.event),
      exiting: filter?.automationIds.join(" "),
      keyEnd: filter?.key && `,"key":${JSON.stringify(filter.key.field)}}`,
      keyValue: filter?.key?.value,
    })),
  );
  const found: Row[][] = people.map(() => []);
  const statement = sql`
    SELECT r.asked, ${entryValue(sql`r.person`)} AS revision, o.* FROM ${reads.rows(db, rows)}
    LEFT JOIN email_runs o ON o.address = r.address
      AND (o.finished_at IS NULL OR (o.data <> ${ERASED_DATA} AND ${db.position}(r.exiting, o.automation_id) > 0))
      AND (r.name IS NULL OR ${db.position}(r.exiting, o.automation_id) > 0 OR ${db.position}(o."plan", r.name) > 0)
      AND (r.key_end IS NULL OR o."key" = r.key_value
        OR substr(o."plan", length(o."plan") - length(r.key_end) + 1) <> r.key_end)`;
  for (const row of await query(db, statement)) found[Number(row.asked)]?.push(row);
  return found;
}

export function eventQueries(db: Database): Pick<Store, "record" | "readPerson" | "addressOf" | "runsOf"> {
  const record = batchCalls(
    async (batch: GuardedChanges[]) => {
      const results = await writeChanges(db, batch);
      const current = by(
        "value",
        ["firstRevisions", "revisions"].flatMap((name) => results.get(name) ?? []),
      );
      const exited = by("id", results.get("exited"));
      const signalled = by("id", results.get("signalled"));
      const started = by("id", results.get("started"));
      return (changes) => {
        if (changes.person && !current.has(changes.nonce)) return undefined;
        return {
          exited: changes.exits.map(({ runId }) => runId).filter((id) => exited.has(id)),
          woken: changes.signals
            .filter(({ runId, event }) => signalled.get(runId)?.waiting_for === event.event)
            .map(({ runId }) => runId),
          started: changes.starts.map(({ run }) => run.id).filter((id) => started.has(id)),
        };
      };
    },
    ({ address }) => addressKey(address),
  );

  const read = batchCalls(async (people: Parameters<typeof readPeople>[1]) => {
    const found = await readPeople(db, people);
    return (_, index) => {
      const rows = found[index] ?? [];
      return { runs: rows.filter(({ id }) => id).map(readRun), revision: String(rows[0]?.revision ?? "") };
    };
  });

  return {
    record: (changes) => record(withGuard(changes)),
    readPerson: (address, filter) => read({ address, filter }),

    async addressOf(to) {
      const [canonical, ...others] = spellingsOf(to);
      if (others.length === 0) return canonical;
      const list = listOf(db, others);
      const [row] = await query(
        db,
        sql`SELECT address FROM email_runs WHERE address IN ${list}
          UNION SELECT address FROM email_sends WHERE address IN ${list} ORDER BY 1 LIMIT 1`,
      );
      if (row) return String(row.address);
      // The first release may yet take this person's run, and finds a suppression only under the run's own spelling.
      const suppressed = await query(
        db,
        sql`SELECT hash FROM email_suppressions
          WHERE hash IN ${listOf(db, others.map(sha256))}
          AND NOT EXISTS (SELECT 1 FROM email_runs WHERE address = ${canonical})
          AND NOT EXISTS (SELECT 1 FROM email_sends WHERE address = ${canonical})`,
      );
      return others.find((other) => suppressed.some(({ hash }) => hash === sha256(other))) ?? canonical;
    },

    async runsOf(automationId, address) {
      const latest = sql`
        SELECT * FROM email_runs WHERE address = ${address} AND automation_id = ${automationId}
        ORDER BY created_at DESC, id DESC LIMIT 100`;
      return (await query(db, latest)).map(readRun);
    },
  };
}
