import type { Automation } from "../config/schema.js";
import { backoffMs } from "../mail/retries.js";
import type { RunState } from "./api.js";
import type { Engine } from "./engine.js";
import { automationHold, HOLD_MS, RENDER_HOLD, UNSUBSCRIBE_HOLD } from "./holds.js";
import { Deferred, type OnSlow } from "./hook-calls.js";
import { QUEUED } from "./queued-mail.js";
import type { HistoryEntry, Run } from "./records.js";
import { mergeData, storableData } from "./run-data.js";
import { sendIdOf, sendStep } from "./send-step.js";
import { advance, currentStep, pastStep } from "./step.js";

/** A run, and its history entries that aren't saved yet. */
export interface Draft {
  run: Run;
  history: HistoryEntry[];
}

/** How often a template that throws is tried again. In a rolling deploy, an old process can pause a run after the new one has started. */
const RENDER_AGAIN_MS = 600_000;
/** How long a run waits for its turn at a hook, or for another process's attempt at its mail. */
const SHORT_WAIT_MS = 5_000;
const BUSY_TURNS = 3;

function withHistory({ run, history }: Draft, at: number, outcome: string, why: string): Draft {
  const step = currentStep(run);
  return {
    run,
    history: step ? [...history, { at, stepId: step.id, type: step.type, outcome, why }] : history,
  };
}

function asleep(
  { run, history }: Draft,
  state: RunState,
  wakeAt: number,
  reason?: string,
  waitingFor?: string,
): Draft {
  return { run: { ...run, state, wakeAt, reason, waitingFor }, history };
}

function ended({ run, history }: Draft, state: RunState, finishedAt: number, reason?: string): Draft {
  return { run: { ...run, state, finishedAt, reason, wakeAt: undefined, waitingFor: undefined }, history };
}

/** Pauses a run under a hold. Holding it again doesn't extend the hold. When the hold ends, the run becomes `lapsed`. */
function held(draft: Draft, now: number, reason: string, hold: string, lapsed?: Draft): Draft {
  const until = (draft.run.waitingFor === hold && draft.run.wakeAt) || now + HOLD_MS;
  if (until <= now && lapsed) return lapsed;
  return asleep(
    withHistory(draft, now, "paused", reason),
    "paused",
    until > now ? until : now + HOLD_MS,
    reason,
    hold,
  );
}

function failed(draft: Draft, now: number, reason: string): Draft {
  return ended(withHistory(draft, now, "failed", reason), "failed", now, reason);
}

function heldForDeploy(draft: Draft, now: number, reason: string): Draft {
  const { renderFailedAt = now } = draft.run.progress;
  const end = renderFailedAt + HOLD_MS;
  if (now >= end) return failed(draft, now, reason);
  const run = { ...draft.run, progress: { ...draft.run.progress, renderFailedAt } };
  const until = Math.min(now + RENDER_AGAIN_MS, end);
  return asleep(withHistory({ ...draft, run }, now, "paused", reason), "paused", until, reason, RENDER_HOLD);
}

/**
 * For a run whose automation isn't in the config. If the config is newer than the run, the automation was removed.
 * An older config may just not have it yet, so the run is held for a day, for a newer process to take it.
 */
async function withoutAutomation(engine: Engine, run: Run): Promise<Draft> {
  const draft = { run, history: [] };
  const cancelled = ended(draft, "cancelled", engine.now(), "the automation was removed");
  // An invalid automation may be this one, with an id that couldn't be read.
  const complete = engine.config().automations.every(({ invalid }) => !invalid);
  if (complete && (await engine.deployedAt()) > run.createdAt) return cancelled;
  const reason = "the automation is not in this process's config";
  return held(
    draft,
    engine.now(),
    reason,
    automationHold(run.automationId),
    complete ? cancelled : undefined,
  );
}

async function withFreshData(
  { hooks: { loadData }, hookCalls, timeouts, now }: Engine,
  run: Run,
  automation: Automation,
  onSlow: OnSlow,
): Promise<Run> {
  // Under its first lease the run has just started, so its data is fresh.
  if (!loadData || run.lease === 1 || run.plan.queued) return run;
  const { history, next } = advance(run, automation, now());
  if (history.length === 0 && next.do !== "send") return run;
  const { id, automationId, to } = run;
  const fresh = await hookCalls.call(
    { of: `loadData ${automationId}`, limitMs: timeouts.loadDataMs, onSlow },
    () => loadData({ id, automationId, to, data: structuredClone(run.data) }),
  );
  const facts = storableData(fresh);
  const data = Object.keys(facts).length > 0 ? storableData(mergeData(run.data, facts)) : run.data;
  if (data === run.data && !run.progress.loadFailures) return run;
  return { ...run, data, progress: { ...run.progress, loadFailures: undefined } };
}

/** Executes the due steps of a leased run. Returns the run asleep or ended, or undefined if the lease is lost. */
export async function executeRun(
  engine: Engine,
  claimed: Run,
  save: (draft: Draft) => Promise<boolean>,
  onSlow: OnSlow,
): Promise<Draft | undefined> {
  const { now, report } = engine;
  const automation = claimed.plan.queued
    ? QUEUED
    : engine.config().automations.find(({ id }) => id === claimed.automationId);
  let draft: Draft = { run: claimed, history: [] };
  if (!automation) return withoutAutomation(engine, claimed);
  if (automation.enabled === false)
    return held(
      draft,
      now(),
      automation.invalid ?? "the automation is switched off",
      automationHold(automation.id),
    );
  try {
    draft.run = await withFreshData(engine, claimed, automation, onSlow);
  } catch (error) {
    if (error instanceof Deferred) return asleep(draft, "waiting", now() + SHORT_WAIT_MS, claimed.reason);
    const reason = `loadData failed: ${report.describe(error)}`;
    const loadFailures = (claimed.progress.loadFailures ?? 0) + 1;
    report.error("load_data_failed", reason);
    draft.run = { ...claimed, progress: { ...claimed.progress, loadFailures } };
    if (loadFailures === 1) draft = withHistory(draft, now(), "put-off", reason);
    return asleep(draft, "waiting", now() + backoffMs(loadFailures), reason);
  }

  for (let busyTurns = 0; ; ) {
    const { run, history, next } = advance(draft.run, automation, now());
    draft = { run, history: [...draft.history, ...history] };
    if (next.do === "end") return ended(draft, next.failure ? "failed" : "completed", now(), next.failure);
    if (next.do === "sleep") return asleep(draft, "waiting", next.until, next.why, next.event);

    // A branch is saved before its mail is sent, or a crash could send the other branch's mail as well.
    if (busyTurns > 0 || draft.history.length > 0) {
      if (!(await save(asleep(draft, "running", now())))) return undefined;
      draft.history = [];
    }
    const result = await sendStep(engine, run, automation, next.step, onSlow);
    busyTurns = result.status === "busy" ? busyTurns + 1 : 0;
    switch (result.status) {
      case "busy":
        if (busyTurns < BUSY_TURNS) continue;
        return asleep(draft, "waiting", now() + SHORT_WAIT_MS, claimed.reason);
      case "deferred":
        return asleep(draft, "waiting", now() + SHORT_WAIT_MS, claimed.reason);
      case "threw":
        return heldForDeploy(draft, now(), result.reason);
      case "expired":
        return ended(withHistory(draft, now(), "expired", result.reason), "expired", now(), result.reason);
      case "held": {
        const lapsed = result.hold === UNSUBSCRIBE_HOLD ? undefined : failed(draft, now(), result.reason);
        return held(draft, now(), result.reason, result.hold, lapsed);
      }
      case "pause":
        return asleep(
          withHistory(draft, now(), "paused", result.reason),
          "paused",
          result.until,
          result.reason,
        );
      // The run sleeps on this step, and sends again when it wakes. mail/retries.ts chose the time.
      case "retry":
      case "put-off":
        return asleep(
          withHistory(draft, now(), result.status, result.reason),
          "waiting",
          result.until,
          result.reason,
        );
      case "failed":
        return failed(draft, now(), result.reason);
    }
    const why = result.status === "sent" ? `accepted by ${engine.mailer.adapter.name}` : result.reason;
    const { progress } = pastStep(run);
    draft = withHistory(draft, now(), result.status, why);
    const sent = { lastSendId: sendIdOf(run, next.step), renderFailedAt: undefined };
    // In Node 20, a spread that adds fields is several times slower than `Object.assign`.
    draft.run = { ...run, progress: Object.assign({}, progress, sent) };
  }
}
