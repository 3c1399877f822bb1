import type { Automation } from "../config/schema.js";
import { backoffMs } from "../runtime/attempts.js";
import { within } from "../runtime/within.js";
import type { RunState } from "./api.js";
import type { Engine } from "./engine.js";
import { automationHold, HOLD_MS, UNSUBSCRIBE_HOLD } from "./holds.js";
import type { HistoryEntry, Run } from "./records.js";
import { mergeData, storableData } from "./run-data.js";
import { sendIdOf, sendStep } from "./send-step.js";
import { advance, currentStep, pastStep } from "./step.js";

/** A run with the history that the store doesn't have yet. */
export interface Draft {
  run: Run;
  history: HistoryEntry[];
}

const LOAD_TIMEOUT_MS = 30_000;

function noted({ run, history }: Draft, at: number, outcome: string, why: string): Draft {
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

/** A run that is held again keeps the end of its hold, and `lapsed` says what becomes of it then. */
function held(draft: Draft, now: number, reason: string, hold: string, lapsed?: Draft): Draft {
  const until = (draft.run.waitingFor === hold && draft.run.wakeAt) || now + HOLD_MS;
  if (until <= now && lapsed) return lapsed;
  return asleep(
    noted(draft, now, "paused", reason),
    "paused",
    until > now ? until : now + HOLD_MS,
    reason,
    hold,
  );
}

function failed(draft: Draft, now: number, reason: string): Draft {
  return ended(noted(draft, now, "failed", reason), "failed", now, reason);
}

/**
 * A config that is newer than the run has removed its automation. An older one may not have heard of it yet,
 * so it cancels only a run that no other process has wanted for a day.
 */
async function orphan(engine: Engine, run: Run): Promise<Draft> {
  const draft = { run, history: [] };
  const cancelled = ended(draft, "cancelled", engine.now(), "the automation was removed");
  if ((await engine.deployedAt()) > run.createdAt) return cancelled;
  const reason = "the automation is not in this process's config";
  return held(draft, engine.now(), reason, automationHold(run.automationId), cancelled);
}

async function withFreshData(
  { hooks: { loadData }, now }: Engine,
  run: Run,
  automation: Automation,
): Promise<Run> {
  // The first lease is the run's start, not a waking.
  if (!loadData || run.lease === 1) return run;
  const { history, next } = advance(run, automation, now());
  if (history.length === 0 && next.do !== "send") return run;
  const { id, automationId, to } = run;
  const fresh = await within(LOAD_TIMEOUT_MS, "it", () =>
    loadData({ id, automationId, to, data: structuredClone(run.data) }),
  );
  const data = storableData(mergeData(run.data, storableData(fresh)));
  return { ...run, data, progress: { ...run.progress, loadFailures: undefined } };
}

/** Does all that is due for a leased run, and gives it back asleep or ended; undefined if the lease is lost. */
export async function carryOut(
  engine: Engine,
  claimed: Run,
  save: (draft: Draft) => Promise<boolean>,
): Promise<Draft | undefined> {
  const { now, report } = engine;
  const automation = engine.config().automations.find(({ id }) => id === claimed.automationId);
  let draft: Draft = { run: claimed, history: [] };
  if (!automation) return orphan(engine, claimed);
  if (automation.enabled === false)
    return held(draft, now(), "the automation is switched off", automationHold(automation.id));
  try {
    draft.run = await withFreshData(engine, claimed, automation);
  } catch (error) {
    const reason = `loadData failed: ${report.describe(error)}`;
    const loadFailures = (claimed.progress.loadFailures ?? 0) + 1;
    report.error("load_data_failed", reason);
    draft.run = { ...claimed, progress: { ...claimed.progress, loadFailures } };
    if (loadFailures === 1) draft = noted(draft, now(), "put-off", reason);
    return asleep(draft, "waiting", now() + backoffMs(loadFailures), reason);
  }

  for (let mustSave = false; ; ) {
    const { run, history, next } = advance(draft.run, automation, now());
    draft = { run, history: [...draft.history, ...history] };
    if (next.do === "end") return ended(draft, next.failure ? "failed" : "completed", now(), next.failure);
    if (next.do === "sleep") return asleep(draft, "waiting", next.until, next.why, next.event);

    // A branch is saved before its mail goes, or a crash could send the other branch's mail as well.
    if (mustSave || draft.history.length > 0) {
      if (!(await save(asleep(draft, "running", now())))) return undefined;
      draft.history = [];
    }
    const result = await sendStep(engine, run, automation, next.step);
    mustSave = result.status === "busy";
    switch (result.status) {
      case "busy":
        continue;
      case "held": {
        const lapsed = result.hold === UNSUBSCRIBE_HOLD ? undefined : failed(draft, now(), result.reason);
        return held(draft, now(), result.reason, result.hold, lapsed);
      }
      case "pause":
        return asleep(noted(draft, now(), "paused", result.reason), "paused", result.until, result.reason);
      case "retry":
      case "put-off":
        return asleep(
          noted(draft, now(), result.status, result.reason),
          "waiting",
          result.until,
          result.reason,
        );
      case "failed":
        return failed(draft, now(), result.reason);
    }
    const why = result.status === "sent" ? `accepted by ${engine.mailer.adapter.name}` : result.reason;
    const { progress } = pastStep(run);
    draft = noted(draft, now(), result.status, why);
    draft.run = { ...run, progress: { ...progress, lastSendId: sendIdOf(run, next.step) } };
  }
}
