import { withTimeout } from "../mail/timeout.js";
import type { OnDelay, RunSummary, Wake } from "./api.js";
import type { Engine } from "./engine.js";
import { type Draft, executeRun } from "./execute-run.js";
import type { OnSlow } from "./hook-calls.js";
import { type Run, summarize } from "./records.js";

const SCHEDULE_TIMEOUT_MS = 1_000;

export interface WorkOptions {
  onDelay?: OnDelay | undefined;
  onSlow?: OnSlow;
}

/** Asks the delay strategy for a wake-up. Never throws: if the queue is down, a sweep finds the run in the store. */
export async function schedule({ delay, waker, report }: Engine, runId: string, at: number): Promise<void> {
  try {
    await withTimeout(SCHEDULE_TIMEOUT_MS, "it", () => delay.schedule({ runId, at }, waker));
  } catch (error) {
    report.warn(
      "wake_not_scheduled",
      `A wake-up was not scheduled, and is left to a sweep: ${report.describe(error)}`,
    );
  }
}

async function arrangeWake(
  engine: Engine,
  run: Run,
  at: number,
  { onDelay = engine.hooks.onDelay, onSlow }: WorkOptions,
): Promise<void> {
  if (!onDelay) return schedule(engine, run.id, at);
  try {
    const delay = { runId: run.id, stepId: run.progress.todo[0] ?? "", resumeAt: new Date(at) };
    await engine.hookCalls.call({ limitMs: engine.timeouts.onDelayMs, onSlow }, () => onDelay(delay));
  } catch (error) {
    engine.report.error("on_delay_failed", `onDelay failed: ${engine.report.describe(error)}`);
    await schedule(engine, run.id, at);
  }
}

export function announceEnd({ report }: Engine, run: Run): void {
  report.emit({ type: "run.finished", run: summarize(run) });
  if (run.state !== "failed" && run.state !== "expired") return;
  report.error(`run_${run.state}`, `Run ${run.id} of "${run.automationId}" ${run.state}: ${run.reason}`);
}

/** Executes the run while renewing its lease. Returns the run as saved, or undefined if the lease is lost. */
async function workUnderLease(engine: Engine, claimed: Run, onSlow: OnSlow): Promise<Run | undefined> {
  const { store, report, now, leaseMs } = engine;

  async function save({ run, history }: Draft, leaseUntil: number): Promise<Run | undefined> {
    // A run that is paused for a week has one line in its history, not one a minute.
    const entries = history.filter(
      ({ outcome, why }) => why !== claimed.reason || !["paused", "put-off", "retry"].includes(outcome),
    );
    const saved = await store.saveRun({ ...run, leaseUntil }, entries, now());
    if (!saved) return undefined;
    for (const step of entries) {
      report.emit({ type: "step", run: summarize(run), step });
      if (step.outcome === "unknown")
        report.warn("send_unknown", `A mail of run ${run.id} may not have gone: ${step.why}`);
    }
    return { ...run, ...saved };
  }

  const renewal = setInterval(() => {
    store.renewLease(claimed, now() + leaseMs).catch((error: unknown) => report.error("store_failed", error));
  }, leaseMs / 3);
  try {
    const draft = await executeRun(
      engine,
      claimed,
      async (part) => (await save(part, now() + leaseMs)) !== undefined,
      onSlow,
    );
    return draft && (await save(draft, 0));
  } finally {
    clearInterval(renewal);
  }
}

/** Executes a leased run until it ends or has to wait. Never throws: after an error, the run resumes when its lease ends. */
export async function workRun(engine: Engine, claimed: Run, options: WorkOptions = {}): Promise<RunSummary> {
  const { store, now, leaseMs } = engine;
  try {
    const run = await workUnderLease(engine, claimed, options.onSlow);
    if (!run) return summarize((await store.peekRun(claimed.id)) ?? { ...claimed, state: "cancelled" });
    if (run.wakeAt === undefined) {
      announceEnd(engine, run);
      return summarize(run);
    }
    const again = run.wakeAt <= now() && (await store.claimRun(run.id, now(), now() + leaseMs));
    if (again) return await workRun(engine, again, options);
    await arrangeWake(engine, run, run.wakeAt, options);
    return summarize(run);
  } catch (error) {
    engine.report.error("run_interrupted", error);
    await schedule(engine, claimed.id, now() + leaseMs);
    return summarize(claimed);
  }
}

export async function resumeRun(
  engine: Engine,
  id: string,
  onDelay?: OnDelay,
): Promise<RunSummary | undefined> {
  const { store, now, leaseMs } = engine;
  const claimed = await store.claimRun(id, now(), now() + leaseMs, true);
  if (claimed) return workRun(engine, claimed, { onDelay });
  const run = await store.peekRun(id);
  // This wake-up came early, and may have been the only one.
  if (run?.wakeAt !== undefined) await schedule(engine, id, Math.max(run.wakeAt, run.leaseUntil));
  return run && summarize(run);
}

/** Handles a wake-up. One for an earlier wait is dropped, or each duplicate would be scheduled again for the run's whole life. */
export async function wakeRun(engine: Engine, { runId, at }: Wake, onSlow?: OnSlow): Promise<void> {
  const { store, now, leaseMs } = engine;
  const claimed = at <= now() && (await store.claimRun(runId, now(), now() + leaseMs));
  if (claimed) {
    await workRun(engine, claimed, { onSlow });
    return;
  }
  const run = await store.peekRun(runId);
  if (run?.wakeAt === undefined || run.wakeAt > at) return;
  await schedule(engine, runId, Math.max(run.wakeAt, run.leaseUntil));
}
