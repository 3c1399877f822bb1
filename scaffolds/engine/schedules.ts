import { Cron } from "croner";
import type { Automation, Trigger } from "../config/schema.js";
import { EmailError } from "../runtime/errors.js";
import type { Recipient } from "./api.js";
import type { Engine } from "./engine.js";
import type { Audience } from "./hooks.js";
import { newRun, onceFor, type Person, readRecipient, record } from "./start.js";

type Schedule = Extract<Trigger, { type: "schedule" }>;

interface ScheduleState {
  rule: string;
  /** All due times up to this one are dealt with. */
  done: number;
  /** A process is enrolling the audience, and has until then to show that it is alive. */
  busyUntil: number;
}

const MINUTE_MS = 60_000;
const BATCH = 200;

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

async function audienceOf(
  { hooks }: Engine,
  automationId: string,
  { to }: Schedule,
  due: number,
): Promise<Audience> {
  if (to !== undefined) return [to].flat();
  const audience = await hooks.audience?.({ automationId, at: new Date(due) });
  if (audience) return audience;
  throw new EmailError(
    "no_audience",
    "It has no recipients.",
    'Give its trigger a "to", or write the audience hook.',
  );
}

/** Safe to repeat: each recipient has an idempotency key for this due time. */
async function enrol(
  engine: Engine,
  automation: Automation,
  recipient: Recipient | string,
  due: number,
): Promise<number> {
  let person: Person;
  try {
    person = readRecipient(typeof recipient === "string" ? { to: recipient } : recipient);
  } catch (error) {
    engine.report.warn(
      "invalid_recipient",
      `"${automation.id}" left out a recipient: ${engine.report.describe(error)}`,
    );
    return 0;
  }
  const start = newRun(engine, automation, person, false);
  const once = onceFor(engine, "schedule", automation.id, due, person.address, start.run.key);
  return (await record(engine, { address: person.address, once, starts: [start] })).started.length;
}

async function fire(engine: Engine, automation: Automation, schedule: Schedule): Promise<number> {
  const { store, now } = engine;
  const key = `schedule:${automation.id}`;
  const rule = `${schedule.cron} ${schedule.timezone ?? "UTC"}`;
  let value = (await store.getMark(key))?.value;
  const state: ScheduleState = value ? JSON.parse(value) : { rule: "", done: 0, busyUntil: 0 };

  async function write(done: number, busyUntil: number): Promise<boolean> {
    const expected = { value };
    value = JSON.stringify({ rule, done, busyUntil });
    return store.setMark(key, { value }, expected);
  }

  if (state.busyUntil > now()) return 0;
  // A new schedule owes nothing to the past, but the tick that first sees it may be the one for its time.
  const done = state.rule === rule ? state.done : Math.max(state.done, now() - MINUTE_MS);
  if (nextDue(schedule, done) > now()) {
    if (state.rule !== rule) await write(done, 0);
    return 0;
  }
  const due = lastDue(schedule, done, now());
  if (!(await write(done, now() + MINUTE_MS))) return 0;

  let started = 0;
  const batch: (Recipient | string)[] = [];
  async function flush(): Promise<void> {
    const counts = await Promise.all(
      batch.splice(0).map((recipient) => enrol(engine, automation, recipient, due)),
    );
    started += counts.reduce((sum, count) => sum + count, 0);
  }
  const audience = automation.enabled === false ? [] : await audienceOf(engine, automation.id, schedule, due);
  for await (const recipient of audience) {
    if (batch.push(recipient) < BATCH) continue;
    await flush();
    if (!(await write(done, now() + MINUTE_MS))) return started;
  }
  await flush();
  await write(due, 0);
  return started;
}

function schedulesOf({ config }: Engine): [Automation, Schedule][] {
  return config().automations.flatMap((automation) =>
    automation.trigger.type === "schedule" ? [[automation, automation.trigger]] : [],
  );
}

/** Starts the runs of each schedule that is due, and counts them. One that fails is tried again in a minute. */
export async function fireSchedules(engine: Engine): Promise<number> {
  const counts = schedulesOf(engine).map(([automation, schedule]) =>
    fire(engine, automation, schedule).catch((error: unknown) => {
      engine.report.error(
        "schedule_failed",
        `The schedule "${automation.id}" failed: ${engine.report.describe(error)}`,
      );
      return 0;
    }),
  );
  return (await Promise.all(counts)).reduce((sum, count) => sum + count, 0);
}

export function nextScheduled(engine: Engine, after: number): number {
  return Math.min(...schedulesOf(engine).map(([, schedule]) => nextDue(schedule, after)));
}
