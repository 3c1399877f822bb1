import { setImmediate as nextTurn } from "node:timers/promises";
import type { Automation, Trigger } from "../config/schema.js";
import { readPath } from "../mail/data.js";
import { EmailError } from "../mail/errors.js";
import { fingerprint } from "../mail/hash.js";
import type { Engine } from "./engine.js";
import type { Member } from "./hooks.js";
import { asStored, newRun, onceFor, type Person, readRecipient, record } from "./start.js";

export type Schedule = Extract<Trigger, { type: "schedule" }>;

/** How far the enrolment for one due time has got. */
export interface Place {
  due: number;
  /** The last member's cursor, where the audience gives them. */
  cursor?: string | undefined;
  /** Without cursors: how many members are dealt with, and a digest of who they were. */
  count?: number | undefined;
  digest?: string | undefined;
  /** The list had changed under `count`, so someone may have been passed over. */
  shifted?: boolean | undefined;
  /** How often the list has been started again for that reason. */
  restarts?: number | undefined;
}

export interface Pacing {
  /** Asked after each batch. */
  goOn(): boolean;
  onStarted(runs: number): void;
}

interface Enrolling {
  automation: Automation;
  schedule: Schedule;
  start: Place;
  pacing: Pacing;
  /** False if another process has taken the enrolment over. */
  keepPlace(place: Place): Promise<boolean>;
}

const BATCH = 200;
const MOST_RESTARTS = 5;

/** The audience in batches. Those that a failing hook has already given come before its error. */
async function* batchesOf(
  engine: Engine,
  { automation, schedule }: Enrolling,
  place: Place,
): AsyncGenerator<Member[]> {
  const { hooks, hookCalls, timeouts } = engine;
  const call = { limitMs: timeouts.audienceMs };
  const asked = {
    automationId: automation.id,
    at: new Date(place.due),
    ...(place.cursor !== undefined && { after: place.cursor }),
  };
  const audience =
    schedule.to === undefined
      ? await hookCalls.call(call, () => hooks.audience?.(asked))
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
  const batch: Member[] = [];
  try {
    for (;;) {
      const coming = members.next();
      const next = "then" in coming ? await hookCalls.call(call, () => coming) : coming;
      if (next.done) break;
      if (batch.push(next.value) === BATCH) yield batch.splice(0);
    }
  } catch (error) {
    if (batch.length > 0) yield batch.splice(0);
    throw error;
  } finally {
    // Lets the hook close its database cursor. One that hangs isn't waited for.
    Promise.resolve(members.return?.()).catch(() => {});
  }
  if (batch.length > 0) yield batch;
}

/** Safe to repeat: each recipient has an idempotency key for this due time. */
async function enrol(engine: Engine, automation: Automation, member: Member, due: number): Promise<number> {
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

/** Goes through the audience from a place. Gives the place at its end, or undefined if it stopped before that. */
async function enrolFrom(engine: Engine, enrolling: Enrolling, from: Place): Promise<Place | undefined> {
  const { automation, pacing, keepPlace } = enrolling;
  const known = from.cursor === undefined ? (from.count ?? 0) : 0;
  let { shifted } = from;
  let [count, digest] = [0, ""];

  for await (const batch of batchesOf(engine, enrolling, from)) {
    count += batch.length;
    const names = batch.map((member) => readPath(member, "to") ?? member);
    digest = fingerprint(digest, names);
    if (count === known) shifted ||= digest !== from.digest;
    if (count <= known) {
      await nextTurn();
      continue;
    }
    const counts = await Promise.all(batch.map((member) => enrol(engine, automation, member, from.due)));
    pacing.onStarted(counts.reduce((sum, started) => sum + started, 0));
    const cursor = readPath(batch.at(-1), "cursor");
    // Only whole batches count, so that the next call's digests fall at the same places.
    if (cursor === undefined && batch.length < BATCH) continue;
    const position = cursor === undefined ? { count, digest } : { cursor: String(cursor) };
    const place = { due: from.due, restarts: from.restarts, shifted, ...position };
    if (!(await keepPlace(place)) || !pacing.goOn()) return undefined;
  }
  return { ...from, shifted: shifted || count < known };
}

/** Starts a run for each member of a schedule's audience. False if it stopped before the end. */
export async function enrolAudience(engine: Engine, enrolling: Enrolling): Promise<boolean> {
  for (let from = enrolling.start; ; ) {
    const end = await enrolFrom(engine, enrolling, from);
    if (!end?.shifted) return end !== undefined;
    const { due, restarts = 0 } = end;
    if (restarts === MOST_RESTARTS) {
      const problem = `The audience of "${enrolling.automation.id}" kept changing between ticks, so some may have been left out.`;
      engine.report.error("audience_unstable", `${problem} Give each recipient a cursor.`);
      return true;
    }
    from = { due, restarts: restarts + 1 };
    if (!(await enrolling.keepPlace(from))) return false;
  }
}
