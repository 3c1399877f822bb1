import { setImmediate as nextTurn } from "node:timers/promises";
import type { Automation, Trigger } from "../config/schema.js";
import { readPath } from "../mail/data.js";
import { EmailError } from "../mail/errors.js";
import { fingerprint } from "../mail/hash.js";
import type { Engine } from "./engine.js";
import type { AudienceMember } from "./hooks.js";
import { asStored, newRun, onceFor, type Person, readRecipient, record } from "./start.js";

export type Schedule = Extract<Trigger, { type: "schedule" }>;

/** The progress of the enrolment for one due time. It is stored, so that a later tick can continue. */
export interface Checkpoint {
  due: number;
  /** The last member's cursor, if the audience has cursors. */
  cursor?: string | undefined;
  /** Without cursors: how many members are done, and a hash of their addresses. */
  count?: number | undefined;
  digest?: string | undefined;
  /** The first `count` members changed between two ticks, so someone may have been skipped. */
  shifted?: boolean | undefined;
  /** How often the enrolment has restarted for that reason. */
  restarts?: number | undefined;
}

export interface EnrolmentObserver {
  /** Called after each batch. False pauses the enrolment until the next tick. */
  shouldContinue(): boolean;
  onStarted(runs: number): void;
}

interface Enrolment {
  automation: Automation;
  schedule: Schedule;
  start: Checkpoint;
  observer: EnrolmentObserver;
  /** Returns false if another process has taken over the enrolment. */
  saveCheckpoint(checkpoint: Checkpoint): Promise<boolean>;
}

const BATCH = 200;
const MAX_AUDIENCE_RESTARTS = 5;

/** Yields the audience in batches. If the hook fails midway, the members so far are yielded before its error. */
async function* audienceBatches(
  engine: Engine,
  { automation, schedule }: Enrolment,
  checkpoint: Checkpoint,
): AsyncGenerator<AudienceMember[]> {
  const { hooks, hookCalls, timeouts } = engine;
  const call = { limitMs: timeouts.audienceMs };
  const dueSchedule = {
    automationId: automation.id,
    at: new Date(checkpoint.due),
    ...(checkpoint.cursor !== undefined && { after: checkpoint.cursor }),
  };
  const audience =
    schedule.to === undefined
      ? await hookCalls.call(call, () => hooks.audience?.(dueSchedule))
      : [schedule.to].flat();
  if (!audience) {
    throw new EmailError(
      "no_audience",
      "It has no recipients.",
      'Give its trigger a "to", or write the audience hook.',
    );
  }
  const members =
    Symbol.asyncIterator in audience ? audience[Symbol.asyncIterator]() : audience[Symbol.iterator]();
  const batch: AudienceMember[] = [];
  try {
    for (;;) {
      const pending = members.next();
      const next = "then" in pending ? await hookCalls.call(call, () => pending) : pending;
      if (next.done) break;
      if (batch.push(next.value) === BATCH) yield batch.splice(0);
    }
  } catch (error) {
    if (batch.length > 0) yield batch.splice(0);
    throw error;
  } finally {
    // Lets the hook close its database cursor. It isn't awaited, because it may hang.
    Promise.resolve(members.return?.()).catch(() => {});
  }
  if (batch.length > 0) yield batch;
}

/** Returns how many runs it started. Safe to repeat: each recipient has an idempotency key for this due time. */
async function enrolMember(
  engine: Engine,
  automation: Automation,
  member: AudienceMember,
  due: number,
): Promise<number> {
  let given: Person;
  try {
    given = readRecipient(typeof member === "string" ? { to: member } : member);
  } catch (error) {
    const problem = `"${automation.id}" left out a recipient: ${engine.report.describe(error)}`;
    engine.report.warn("invalid_recipient", problem);
    return 0;
  }
  const person = await asStored(engine, given);
  const start = newRun(engine, automation, person, false);
  const once = onceFor(engine, "schedule", automation.id, due, person.address, start.run.key);
  return (await record(engine, { address: person.address, once, starts: [start] })).started.length;
}

/** Enrols the audience from a checkpoint. Returns the final checkpoint, or undefined if it stopped early. */
async function enrolFrom(
  engine: Engine,
  enrolment: Enrolment,
  from: Checkpoint,
): Promise<Checkpoint | undefined> {
  const { automation, observer, saveCheckpoint } = enrolment;
  const alreadyEnrolled = from.cursor === undefined ? (from.count ?? 0) : 0;
  let { shifted } = from;
  let [count, digest] = [0, ""];

  for await (const batch of audienceBatches(engine, enrolment, from)) {
    count += batch.length;
    const addresses = batch.map((member) => readPath(member, "to") ?? member);
    digest = fingerprint(digest, addresses);
    if (count === alreadyEnrolled) shifted ||= digest !== from.digest;
    if (count <= alreadyEnrolled) {
      await nextTurn();
      continue;
    }
    const counts = await Promise.all(
      batch.map((member) => enrolMember(engine, automation, member, from.due)),
    );
    observer.onStarted(counts.reduce((sum, started) => sum + started, 0));
    const cursor = readPath(batch.at(-1), "cursor");
    // Only a full batch makes a checkpoint, so that the next call computes its hashes at the same counts.
    if (cursor === undefined && batch.length < BATCH) continue;
    const position = cursor === undefined ? { count, digest } : { cursor: String(cursor) };
    const checkpoint = { due: from.due, restarts: from.restarts, shifted, ...position };
    if (!(await saveCheckpoint(checkpoint)) || !observer.shouldContinue()) return undefined;
  }
  return { ...from, shifted: shifted || count < alreadyEnrolled };
}

/** Starts a run for each member of a schedule's audience. Returns false if it stopped early. */
export async function enrolAudience(engine: Engine, enrolment: Enrolment): Promise<boolean> {
  for (let from = enrolment.start; ; ) {
    const end = await enrolFrom(engine, enrolment, from);
    if (!end?.shifted) return end !== undefined;
    const { due, restarts = 0 } = end;
    if (restarts === MAX_AUDIENCE_RESTARTS) {
      const problem = `The audience of "${enrolment.automation.id}" kept changing between ticks.`;
      const hint = "Some recipients may have been skipped. Give each recipient a cursor.";
      engine.report.error("audience_unstable", `${problem} ${hint}`);
      return true;
    }
    from = { due, restarts: restarts + 1 };
    if (!(await enrolment.saveCheckpoint(from))) return false;
  }
}
