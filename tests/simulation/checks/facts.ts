import type { HistoryEntry, Run } from "../../../scaffolds/runtime/engine/records.js";
import type { Send } from "../../../scaffolds/runtime/mail/send-record.js";
import { historyShape, readRun, readSend } from "../../../scaffolds/runtime/stores/sql/records.js";
import { sql } from "../../../scaffolds/runtime/stores/sql/sql.js";
import { tagOf } from "../app.js";
import type { Call, World } from "../world.js";

export interface StoredRun extends Run {
  tag: string;
  history: HistoryEntry[];
  sends: Send[];
}

/** What the database holds at the end. */
export interface Stored {
  runs: StoredRun[];
  sends: Send[];
}

export async function readStored({ db }: World): Promise<Stored> {
  const [runRows = [], history = [], sendRows = []] = await db.run([
    sql`SELECT * FROM email_runs ORDER BY id`,
    sql`SELECT * FROM email_history ORDER BY seq`,
    sql`SELECT * FROM email_sends ORDER BY id`,
  ]);
  const sends = sendRows.map(readSend);
  const runs = runRows.map(readRun).map((run) => ({
    ...run,
    tag: tagOf(run.to),
    history: history.filter((row) => row.run_id === run.id).map(historyShape.read),
    sends: sends.filter(({ id, runId }) => runId === run.id || id === run.plan.queued?.sendId),
  }));
  return { runs, sends };
}

export const isInDoubt = ({ status }: Send): boolean => status === "unknown" || status === "sending";

export const resolvedBefore = ({ ok, ended = Infinity }: Call, step: number): boolean => !!ok && ended < step;

/** Whether one call for a person must take effect before another. One that failed may take effect at any time. */
export function precedes(first: Call, second: Call): boolean {
  const inOrder = !!first.ok && first.process === second.process && first.began < second.began;
  return inOrder || resolvedBefore(first, second.began);
}

export function callsOf({ calls }: World, names: string[], match: Partial<Call> = {}): Call[] {
  const fits = (call: Call): boolean =>
    Object.entries(match).every(([field, value]) => Reflect.get(call, field) === value);
  return calls.filter((call) => names.includes(call.name) && fits(call));
}

/** The calls that stop this automation's mail to this person. Without an automation, the mail is direct. */
export function optOutsOf(world: World, address: string, automationId = ""): Call[] {
  const marketing = automationId === "welcome" || automationId === "digest";
  const names = marketing ? ["bounced", "complained", "suppress"] : ["bounced"];
  return callsOf(world, names, { address }).filter(({ topic }) => !topic || automationId === "welcome");
}

/** The operator's retries that may each have repeated this send once. */
export function retriesOf(world: World, { id, runId }: Send): Call[] {
  return callsOf(world, ["retry"], { runId }).filter(({ knownSent }) => !knownSent?.includes(id));
}
