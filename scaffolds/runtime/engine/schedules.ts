import { Cron } from "croner";
import type { Automation } from "../config/schema.js";
import { createSerialQueue } from "../mail/serial.js";
import type { Engine } from "./engine.js";
import { type Checkpoint, type EnrolmentObserver, enrolAudience, type Schedule } from "./enrolment.js";
import { Deferred } from "./hook-calls.js";

interface ScheduleState {
  /** The cron expression and time zone that `done` belongs to. */
  rule: string;
  /** All due times up to and including this one are finished. */
  done: number;
  /** The end of the lease of the process that is enrolling the audience. */
  busyUntil: number;
  /** The checkpoint of an unfinished enrolment. */
  place?: Checkpoint | undefined;
}

const MINUTE_MS = 60_000;

export function nextDue({ cron, timezone = "UTC" }: Schedule, after: number): number {
  return new Cron(cron, { timezone }).nextRun(new Date(after))?.getTime() ?? Number.POSITIVE_INFINITY;
}

/** The latest due time since `after`. Earlier ones are skipped, so that downtime causes no burst of mail. */
function lastDue(schedule: Schedule, after: number, now: number): number {
  let span = 1000;
  while (now - span > after && nextDue(schedule, now - span) > now) span *= 2;
  let due = nextDue(schedule, Math.max(after, now - span));
  for (let next = nextDue(schedule, due); next <= now && next > due; next = nextDue(schedule, due))
    due = next;
  return due;
}

/** Returns a schedule's state and a function to update it, which fails if another process has written meanwhile. */
async function openScheduleState(
  { store }: Engine,
  id: string,
): Promise<[ScheduleState, (change: Partial<ScheduleState>) => Promise<boolean>]> {
  const key = `schedule:${id}`;
  let value = (await store.getEntry(key))?.value;
  let state: ScheduleState = value ? JSON.parse(value) : { rule: "", done: 0, busyUntil: 0 };
  const writeQueue = createSerialQueue();

  function write(change: Partial<ScheduleState>): Promise<boolean> {
    return writeQueue(async () => {
      const next = { ...state, ...change };
      if (!(await store.setEntry(key, { value: JSON.stringify(next) }, { value }))) return false;
      [state, value] = [next, JSON.stringify(next)];
      return true;
    });
  }

  return [state, write];
}

/** Returns false if part of the audience is left for the next tick. */
async function fireSchedule(
  engine: Engine,
  automation: Automation,
  schedule: Schedule,
  observer: EnrolmentObserver,
): Promise<boolean> {
  const { now, leaseMs, report } = engine;
  const rule = `${schedule.cron} ${schedule.timezone ?? "UTC"}`;
  const [state, write] = await openScheduleState(engine, automation.id);
  if (state.busyUntil > now()) return true;
  // A new or changed schedule doesn't fire for past times. It looks back a minute, in case it is due right now.
  const done = state.rule === rule ? state.done : Math.max(state.done, now() - MINUTE_MS);
  if (!state.place && nextDue(schedule, done) > now()) {
    if (state.rule !== rule) await write({ rule, done, busyUntil: 0 });
    return true;
  }
  const start = state.place ?? { due: lastDue(schedule, done, now()) };
  const renewLease = (change?: Partial<ScheduleState>): Promise<boolean> =>
    write({ ...change, busyUntil: now() + leaseMs });
  if (!(await renewLease({ rule, done }))) return true;

  const renewal = setInterval(
    () => renewLease().catch((error: unknown) => report.error("store_failed", error)),
    leaseMs / 3,
  );
  try {
    const enrolment = {
      automation,
      schedule,
      start,
      observer,
      saveCheckpoint: (place: Checkpoint) => renewLease({ place }),
    };
    const finished = automation.enabled === false || (await enrolAudience(engine, enrolment));
    clearInterval(renewal);
    await write(
      finished ? { done: Math.max(done, start.due), place: undefined, busyUntil: 0 } : { busyUntil: 0 },
    );
    return finished;
  } catch (error) {
    clearInterval(renewal);
    await write({ busyUntil: error instanceof Deferred ? 0 : now() + MINUTE_MS }).catch(() => {});
    if (error instanceof Deferred) return false;
    throw error;
  }
}

function schedulesOf({ config }: Engine): [Automation, Schedule][] {
  return config().automations.flatMap((automation) =>
    automation.trigger.type === "schedule" ? [[automation, automation.trigger]] : [],
  );
}

/**
 * Starts the runs of each schedule that is due. A schedule that fails is retried in a minute.
 * Returns false if any schedule has more recipients to enrol.
 */
export async function fireSchedules(engine: Engine, observer: EnrolmentObserver): Promise<boolean> {
  const { report } = engine;
  const results = schedulesOf(engine).map(async ([automation, schedule]) => {
    try {
      return await fireSchedule(engine, automation, schedule, observer);
    } catch (error) {
      report.error("schedule_failed", `The schedule "${automation.id}" failed: ${report.describe(error)}`);
      return true;
    }
  });
  return (await Promise.all(results)).every(Boolean);
}

export function nextScheduled(engine: Engine, after: number): number {
  return Math.min(...schedulesOf(engine).map(([, schedule]) => nextDue(schedule, after)));
}
