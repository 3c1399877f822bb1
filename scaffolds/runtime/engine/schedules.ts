import { Cron } from "croner";
import type { Automation } from "../config/schema.js";
import { createSerialQueue } from "../mail/serial.js";
import type { Engine } from "./engine.js";
import { enrolAudience, type Pacing, type Place, type Schedule } from "./enrolment.js";
import { Deferred } from "./hook-calls.js";

interface ScheduleState {
  rule: string;
  /** All due times up to this one are dealt with. */
  done: number;
  /** A process is enrolling the audience, and has until then to show that it is alive. */
  busyUntil: number;
  /** How far an enrolment has got that isn't finished. */
  place?: Place | undefined;
}

const MINUTE_MS = 60_000;

export function nextDue({ cron, timezone = "UTC" }: Schedule, after: number): number {
  return new Cron(cron, { timezone }).nextRun(new Date(after))?.getTime() ?? Number.POSITIVE_INFINITY;
}

/** Only the last due time counts, so that downtime causes no burst. */
function lastDue(schedule: Schedule, after: number, now: number): number {
  let span = 1000;
  while (now - span > after && nextDue(schedule, now - span) > now) span *= 2;
  let due = nextDue(schedule, Math.max(after, now - span));
  for (let next = nextDue(schedule, due); next <= now && next > due; next = nextDue(schedule, due))
    due = next;
  return due;
}

/** A schedule's state in the store. Each write succeeds only if no other process has written since. */
async function openState(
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

/** Gives false if it left part of the audience for the next tick. */
async function fire(
  engine: Engine,
  automation: Automation,
  schedule: Schedule,
  pacing: Pacing,
): Promise<boolean> {
  const { now, leaseMs, report } = engine;
  const rule = `${schedule.cron} ${schedule.timezone ?? "UTC"}`;
  const [state, write] = await openState(engine, automation.id);
  if (state.busyUntil > now()) return true;
  // A new schedule owes nothing to the past, but the tick that first sees it may be the one for its time.
  const done = state.rule === rule ? state.done : Math.max(state.done, now() - MINUTE_MS);
  if (!state.place && nextDue(schedule, done) > now()) {
    if (state.rule !== rule) await write({ rule, done, busyUntil: 0 });
    return true;
  }
  const start = state.place ?? { due: lastDue(schedule, done, now()) };
  const renew = (change?: Partial<ScheduleState>): Promise<boolean> =>
    write({ ...change, busyUntil: now() + leaseMs });
  if (!(await renew({ rule, done }))) return true;

  const renewal = setInterval(
    () => renew().catch((error: unknown) => report.error("store_failed", error)),
    leaseMs / 3,
  );
  try {
    const enrolling = { automation, schedule, start, pacing, keepPlace: (place: Place) => renew({ place }) };
    const finished = automation.enabled === false || (await enrolAudience(engine, enrolling));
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
 * Starts the runs of each schedule that is due. One that fails is tried again in a minute. Gives false if any has
 * more to enrol.
 */
export async function fireSchedules(engine: Engine, pacing: Pacing): Promise<boolean> {
  const { report } = engine;
  const results = schedulesOf(engine).map(async ([automation, schedule]) => {
    try {
      return await fire(engine, automation, schedule, pacing);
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
