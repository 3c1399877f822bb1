import type { TickResult } from "./api.js";
import type { Engine } from "./engine.js";
import { liftHolds } from "./holds.js";
import { fireSchedules, nextScheduled } from "./schedules.js";
import { pauseOf } from "./store.js";
import { workRun } from "./work.js";

const PRUNE_EVERY_MS = 3_600_000;

/** Does what is due while `goOn` allows, and says when something will next be. */
export type Tick = (goOn: () => boolean) => Promise<{ result: TickResult; nextAt: number }>;

/** Works on as many runs at once as the provider takes mails, so that no lease waits in a queue. */
async function drain(engine: Engine, goOn: () => boolean): Promise<number> {
  const { store, now, leaseMs } = engine;
  let processed = 0;
  let open = true;

  async function lane(): Promise<void> {
    do {
      const run = await store.claimNext(now(), now() + leaseMs);
      if (!run) return;
      const { state } = await workRun(engine, run);
      processed += 1;
      if (state === "paused" && (await pauseOf(store, now()))) open = false;
    } while (open && goOn());
  }

  const lanes = Array.from({ length: engine.waker.concurrency() }, lane);
  for (const result of await Promise.allSettled(lanes)) if (result.status === "rejected") throw result.reason;
  return processed;
}

export function createTick(engine: Engine): Tick {
  const { store, now, retentionMs } = engine;
  let pruneAt = 0;

  return async (goOn) => {
    const startedAt = now();
    await liftHolds(engine);
    const started = await fireSchedules(engine);
    const processed = (await pauseOf(store, now())) ? 0 : await drain(engine, goOn);
    // One batch is pruned even when time is up, or a busy app would never prune.
    for (let first = true; now() >= pruneAt && (first || goOn()); first = false) {
      if (!(await store.prune(now() - retentionMs, now()))) pruneAt = now() + PRUNE_EVERY_MS;
    }

    const [pause, wakeAt = Number.POSITIVE_INFINITY] = await Promise.all([
      pauseOf(store, now()),
      store.nextWake(now()),
    ]);
    const runsAt = Math.max(wakeAt, pause?.until ?? 0);
    const more = runsAt <= now();
    // A queue has its own wake-up for each run that is still waiting, and a sweep would only race it.
    const sweepAt = engine.delay.takesSteps && !more ? Number.POSITIVE_INFINITY : runsAt;
    return {
      result: { processed, started, more, ...(pause && { paused: pause.cause }) },
      nextAt: Math.min(sweepAt, nextScheduled(engine, startedAt)),
    };
  };
}
