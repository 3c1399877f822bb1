import { pauseOf } from "../mail/breaker.js";
import { isExiting } from "../mail/shutdown.js";
import { withTimeout } from "../mail/timeout.js";
import type { TickResult } from "./api.js";
import type { Drainer } from "./drain.js";
import type { Engine } from "./engine.js";
import { liftHolds } from "./holds.js";
import { fireSchedules, nextScheduled } from "./schedules.js";

const PRUNE_EVERY_MS = 3_600_000;
/** How long past its budget a tick waits for an enrolment to keep its place. */
const GRACE_MS = 1_000;
/** How often a tick looks for due runs while it waits for an audience. */
const LOOK_MS = 250;
/** The process that this one replaces may hold runs again until it stops, so their hold is lifted once more. */
const OVERLAP_MS = 60_000;
const NOT_DUE = Number.POSITIVE_INFINITY;

export interface Ticks {
  /** For a caller who may be frozen on return, as a serverless function is: waits for all that it began. */
  tick(budgetMs: number): Promise<TickResult>;
  /** For a process that lives on: leaves slow work to finish by itself, and says when to sweep again. */
  sweep(): Promise<number>;
  /** Asks the sweep and the enrolments that are under way to stop. */
  interrupt(): void;
}

async function waitAtMost(ms: number, work: Promise<unknown>): Promise<void> {
  await withTimeout(Math.min(Math.max(ms, 0), 2 ** 30), "it", () => work).catch(() => {});
}

export function createTicks(engine: Engine, { drain }: Drainer): Ticks {
  const { config, mailer, store, report, now, retentionMs, tickBudgetMs, waker } = engine;
  let pruneAt = 0;
  let liftRenderAt: number | undefined;
  let interruptions = 0;

  function untilInterrupted(): () => boolean {
    const before = interruptions;
    return () => interruptions === before && !isExiting();
  }

  async function prepare(): Promise<void> {
    for (const { id, invalid } of config().automations) {
      if (invalid) report.error("invalid_automation", `The automation "${id}" is stopped. ${invalid}`);
    }
    const isNew = now() >= (liftRenderAt ?? 0);
    await liftHolds(engine, isNew);
    if (isNew) liftRenderAt = liftRenderAt === undefined ? now() + OVERLAP_MS : NOT_DUE;
  }

  /** Prunes, and says when a run can next be taken. */
  async function finish(goOn: () => boolean): Promise<{ runsAt: number; paused: string | undefined }> {
    // One batch is pruned even when time is up, or a busy app would never prune.
    for (let first = true; now() >= pruneAt && (first || goOn()); first = false) {
      if (!(await store.prune(now() - retentionMs, now()))) pruneAt = now() + PRUNE_EVERY_MS;
    }
    const [pause, wakeAt = NOT_DUE] = await Promise.all([pauseOf(store, now()), store.nextWake(now())]);
    return { runsAt: Math.max(wakeAt, pause?.until ?? 0), paused: pause?.cause };
  }

  async function tick(budgetMs: number): Promise<TickResult> {
    const [deadline, realDeadline] = [now() + budgetMs, performance.now() + budgetMs];
    const timeLeft = (): number => Math.min(deadline - now(), realDeadline - performance.now());
    const running = untilInterrupted();
    const goOn = (): boolean => now() < deadline && running();
    const detached: Promise<unknown>[] = [];
    let [processed, started] = [0, 0];
    let enrolled: boolean | undefined;
    let returned = false;

    await prepare();
    // An enrolment that outlasts the tick is in a process that lives on, so it may as well finish.
    const pacing = {
      goOn: () => (returned ? running() : goOn()),
      onStarted: (runs: number) => (started += runs),
    };
    const enrolling = mailer.work.track(fireSchedules(engine, pacing)).then((all) => (enrolled = all));
    try {
      for (let last = false; !last; ) {
        await waitAtMost(Math.min(LOOK_MS, timeLeft()), enrolling);
        last = enrolled !== undefined;
        processed += await drain({ goOn, onDetach: (work) => detached.push(work) });
        last ||= timeLeft() <= 0 || !running();
      }
      await waitAtMost(Math.max(timeLeft(), 0) + GRACE_MS, Promise.allSettled([enrolling, ...detached]));
    } finally {
      returned = true;
    }
    const { runsAt, paused } = await finish(goOn);
    return {
      processed,
      started,
      more: runsAt <= now() || !enrolled,
      ...(paused !== undefined && { paused }),
    };
  }

  async function sweep(): Promise<number> {
    const startedAt = now();
    const running = untilInterrupted();
    const goOn = (): boolean => now() < startedAt + tickBudgetMs && running();
    await prepare();
    const onStarted = (runs: number): void => void (runs > 0 && running() && waker.sweepBy(now()));
    void mailer.work.track(fireSchedules(engine, { goOn: running, onStarted }));
    await drain({ goOn, leavesEarly: true });
    const { runsAt, paused } = await finish(goOn);
    // A queue has its own wake-up for each run that is still waiting, and a sweep would only race it.
    const leftToQueue = engine.delay.takesSteps && runsAt > now() && paused === undefined;
    return Math.min(leftToQueue ? NOT_DUE : runsAt, nextScheduled(engine, startedAt));
  }

  return { tick, sweep, interrupt: () => void interruptions++ };
}
