import { pauseOf } from "../mail/breaker.js";
import { isExiting } from "../mail/shutdown.js";
import { withTimeout } from "../mail/timeout.js";
import type { TickResult } from "./api.js";
import type { Drainer } from "./drain.js";
import type { Engine } from "./engine.js";
import { liftHolds } from "./holds.js";
import { fireSchedules, nextScheduled } from "./schedules.js";

const PRUNE_EVERY_MS = 3_600_000;
/** How long past its budget a tick waits for an enrolment to save its checkpoint. */
const TICK_GRACE_MS = 1_000;
/** How often a tick looks for due runs while it waits for an audience. */
const TICK_POLL_MS = 250;
/** During a deploy the old process may put runs on a render hold again. So a new one lifts it again after this long. */
const DEPLOY_OVERLAP_MS = 60_000;
const NOT_DUE = Number.POSITIVE_INFINITY;

export interface Ticks {
  /** For a serverless function, which may be frozen when it returns: waits for the work that it started. */
  tick(budgetMs: number): Promise<TickResult>;
  /** For a long-running process: lets slow work finish in the background. Returns when to sweep next. */
  sweep(): Promise<number>;
  /** Asks the sweep and the enrolments in progress to stop. */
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
    const liftsRenderHold = now() >= (liftRenderAt ?? 0);
    await liftHolds(engine, liftsRenderHold);
    if (liftsRenderHold) liftRenderAt = liftRenderAt === undefined ? now() + DEPLOY_OVERLAP_MS : NOT_DUE;
  }

  /** Prunes old records. Returns when the next run is due, and the cause if sending is paused. */
  async function finish(hasTime: () => boolean): Promise<{ runsAt: number; paused: string | undefined }> {
    // One batch is pruned even when time is up, or a busy app would never prune.
    for (let first = true; now() >= pruneAt && (first || hasTime()); first = false) {
      if (!(await store.prune(now() - retentionMs, now()))) pruneAt = now() + PRUNE_EVERY_MS;
    }
    const [pause, wakeAt = NOT_DUE] = await Promise.all([pauseOf(store, now()), store.nextWake(now())]);
    return { runsAt: Math.max(wakeAt, pause?.until ?? 0), paused: pause?.cause };
  }

  async function tick(budgetMs: number): Promise<TickResult> {
    const [deadline, realDeadline] = [now() + budgetMs, performance.now() + budgetMs];
    const timeLeft = (): number => Math.min(deadline - now(), realDeadline - performance.now());
    const notInterrupted = untilInterrupted();
    const hasTime = (): boolean => now() < deadline && notInterrupted();
    const detached: Promise<unknown>[] = [];
    let [processed, started] = [0, 0];
    let enrolled: boolean | undefined;
    let returned = false;

    await prepare();
    // If an enrolment still runs after the tick has returned, the process wasn't frozen, so it ignores the budget.
    const observer = {
      shouldContinue: () => (returned ? notInterrupted() : hasTime()),
      onStarted: (runs: number) => (started += runs),
    };
    const enrolling = mailer.work.track(fireSchedules(engine, observer)).then((all) => (enrolled = all));
    try {
      for (let last = false; !last; ) {
        await waitAtMost(Math.min(TICK_POLL_MS, timeLeft()), enrolling);
        last = enrolled !== undefined;
        processed += await drain({ goOn: hasTime, onDetach: (work) => detached.push(work) });
        last ||= timeLeft() <= 0 || !notInterrupted();
      }
      await waitAtMost(Math.max(timeLeft(), 0) + TICK_GRACE_MS, Promise.allSettled([enrolling, ...detached]));
    } finally {
      returned = true;
    }
    const { runsAt, paused } = await finish(hasTime);
    return {
      processed,
      started,
      more: runsAt <= now() || !enrolled,
      ...(paused !== undefined && { paused }),
    };
  }

  async function sweep(): Promise<number> {
    const startedAt = now();
    const notInterrupted = untilInterrupted();
    const hasTime = (): boolean => now() < startedAt + tickBudgetMs && notInterrupted();
    await prepare();
    const onStarted = (runs: number): void => void (runs > 0 && notInterrupted() && waker.sweepBy(now()));
    void mailer.work.track(fireSchedules(engine, { shouldContinue: notInterrupted, onStarted }));
    await drain({ goOn: hasTime, leavesEarly: true });
    const { runsAt, paused } = await finish(hasTime);
    // A queue wakes each waiting run itself, so a sweep at that time would only compete with it.
    const leftToQueue = engine.delay.takesSteps && runsAt > now() && paused === undefined;
    return Math.min(leftToQueue ? NOT_DUE : runsAt, nextScheduled(engine, startedAt));
  }

  return { tick, sweep, interrupt: () => void interruptions++ };
}
