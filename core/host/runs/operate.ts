import type { RunSummary } from "../../../scaffolds/runtime/engine/api.js";
import type { HistoryEntry, Run } from "../../../scaffolds/runtime/engine/records.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { IN_FLIGHT_MS, type Send } from "../../../scaffolds/runtime/mail/send-record.js";
import type { Reopening, RetryCandidate } from "./change-queries.js";
import type { HostStore, RunFilter } from "./queries.js";
import { summarizeRun } from "./rows.js";

/** Small enough that the app's own writes don't wait long for SQLite's lock. */
const BATCH = 500;
const CANCELLED = "cancelled on request";

/** Why a run was left as it is. */
export type LeftCode =
  | "run_finished"
  | "nothing_to_retry"
  | "in_doubt"
  | "run_expired"
  | "run_erased"
  | "run_superseded"
  | "run_busy"
  | "unknown_run";

export interface Changes {
  changed: number;
  left: { id: string; code: LeftCode }[];
}

export interface RetryOptions {
  /** Also repeats the sends in doubt. */
  repeatUnknown: boolean;
  dryRun: boolean;
  now: () => number;
}

export function inDoubt({ status, at }: Send, now: number): boolean {
  return status === "unknown" || (status === "sending" && at <= now - IN_FLIGHT_MS);
}

function unknownRun(id: string): EmailError {
  return new EmailError(
    "unknown_run",
    `There is no run ${JSON.stringify(id)}.`,
    "See: email-automater runs list",
  );
}

export async function findRun(
  store: HostStore,
  id: string,
): Promise<{ run: Run; history: HistoryEntry[]; sends: Send[] }> {
  const found = await store.getRun(id);
  if (found) return found;
  throw unknownRun(id);
}

function* inBatches(ids: string[]): Generator<string[]> {
  for (let from = 0; from < ids.length; from += BATCH) yield ids.slice(from, from + BATCH);
}

/** Ends a live run. A mail that is already with the provider can't be called back. */
export async function cancelRun(store: HostStore, id: string, now: number): Promise<RunSummary> {
  await store.cancelRuns([id], CANCELLED, now);
  const { run } = await findRun(store, id);
  if (run.state === "cancelled") return summarizeRun(run);
  throw new EmailError("run_finished", `Run ${id} is already ${run.state}.`, "There is nothing to cancel.");
}

/** The ids of the runs that match. Finished ones are looked at only where the filter names a state. */
export async function findCancellable(
  store: HostStore,
  filter: RunFilter,
): Promise<{ live: string[]; finished: string[] }> {
  const { state = "live" } = filter;
  const ids = await store.listRunIds({ ...filter, state });
  if (state === "live") return { live: ids, finished: [] };
  const live = new Set(await store.listRunIds({ ...filter, state: "live", since: undefined }));
  return { live: ids.filter((id) => live.has(id)), finished: ids.filter((id) => !live.has(id)) };
}

export async function cancelRuns(store: HostStore, ids: string[], now: () => number): Promise<Changes> {
  const changes: Changes = { changed: 0, left: [] };
  for (const batch of inBatches(ids)) {
    const cancelled = new Set(await store.cancelRuns(batch, CANCELLED, now()));
    changes.changed += cancelled.size;
    for (const id of batch) if (!cancelled.has(id)) changes.left.push({ id, code: "run_finished" });
  }
  return changes;
}

/** Returns the change that makes a run due again, or the reason to leave it. */
function planRetry(
  { run, sends, erased, liveRival }: RetryCandidate,
  repeatUnknown: boolean,
  now: number,
): Reopening | Exclude<LeftCode, "unknown_run"> {
  if (run.leaseUntil > now) return "run_busy";
  if (run.state === "exited" || run.state === "cancelled" || run.state === "expired") return "run_finished";
  const again = sends.filter((send) => send.status === "failed" || (repeatUnknown && inDoubt(send, now)));
  if (run.state !== "failed" && again.length === 0)
    return sends.some((send) => inDoubt(send, now)) ? "in_doubt" : "nothing_to_retry";
  if ((run.plan.queued?.expiresAt ?? Number.POSITIVE_INFINITY) <= now) return "run_expired";
  if (erased) return "run_erased";
  if (liveRival !== undefined) return "run_superseded";

  const { todo } = run.progress;
  const passed = again.flatMap(({ stepId }) => (stepId === undefined || todo.includes(stepId) ? [] : stepId));
  const repeat = again.map(({ id, version }) => ({ id, version }));
  const progress = { ...run.progress, todo: [...passed, ...todo], repeat, renderFailedAt: undefined };
  const step = run.plan.steps.find(({ id }) => id === progress.todo[0]);
  const note = step && {
    at: now,
    stepId: step.id,
    type: step.type,
    outcome: "repeat",
    why: "retried on request",
  };
  return { run, progress, note };
}

function refusal(code: Exclude<LeftCode, "unknown_run">, { run, liveRival }: RetryCandidate): EmailError {
  const { id, state } = run;
  switch (code) {
    case "run_busy":
      return new EmailError(code, `A worker is busy with run ${id}.`, "Try again in a minute.");
    case "run_finished":
      return new EmailError(code, `Run ${id} is ${state}, so it sends no more.`, "Start a new run.");
    case "in_doubt":
    case "nothing_to_retry":
      return new EmailError(
        "nothing_to_retry",
        `Run ${id} is ${state}, with no failed step and no send in doubt.`,
        "A waiting or paused run goes on by itself.",
      );
    case "run_expired":
      return new EmailError(
        code,
        `The mail of run ${id} is past its expiresIn.`,
        "Queue it again from the app.",
      );
    case "run_erased":
      return new EmailError(
        code,
        `The data of run ${id} is erased: it completed, or its exit event has come since.`,
        "Trigger it again from the app.",
      );
    case "run_superseded":
      return new EmailError(
        code,
        `This recipient is now in run ${liveRival} of the same automation.`,
        "Let that run finish, or cancel it first.",
      );
  }
}

/**
 * Makes a run due again: its failed step is tried anew, and each send in doubt is repeated once, which may
 * be a second mail. The app's worker or next tick does the sending.
 */
export async function retryRun(store: HostStore, id: string, now: number): Promise<RunSummary> {
  const [candidate] = await store.retryCandidates([id]);
  if (!candidate) throw unknownRun(id);
  const planned = planRetry(candidate, true, now);
  if (typeof planned === "string") throw refusal(planned, candidate);
  if ((await store.reopenRuns([planned], now)).length === 0) throw refusal("run_busy", candidate);
  return summarizeRun((await findRun(store, id)).run);
}

/** Retries every run that matches. `doubts` counts the sends in doubt of the runs that it changed. */
export async function retryRuns(
  store: HostStore,
  filter: RunFilter,
  { repeatUnknown, dryRun, now }: RetryOptions,
): Promise<Changes & { doubts: number }> {
  const result: Changes & { doubts: number } = { changed: 0, left: [], doubts: 0 };
  const slots = new Set<string>();

  function plan(candidate: RetryCandidate, at: number): Reopening | LeftCode {
    const planned = planRetry(candidate, repeatUnknown, at);
    const { slot, finishedAt } = candidate.run;
    if (typeof planned === "string" || slot === undefined || finishedAt === undefined) return planned;
    // Nobody has looked at this run, and someone who was triggered again since may have had its mails.
    if (candidate.laterRival !== undefined || slots.has(slot)) return "run_superseded";
    slots.add(slot);
    return planned;
  }

  for (const ids of inBatches(await store.listRunIds({ ...filter, state: filter.state ?? "retryable" }))) {
    const candidates = await store.retryCandidates(ids);
    const at = now();
    const plans = new Map(candidates.map((candidate) => [candidate.run.id, plan(candidate, at)]));
    const wanted = [...plans.values()].filter((planned) => typeof planned !== "string");
    const changed = new Set(dryRun ? wanted.map(({ run }) => run.id) : await store.reopenRuns(wanted, at));
    result.changed += changed.size;
    for (const { run, sends } of candidates)
      if (changed.has(run.id)) result.doubts += sends.filter((send) => inDoubt(send, at)).length;
    for (const id of ids) {
      const planned = plans.get(id) ?? "unknown_run";
      if (!changed.has(id))
        result.left.push({ id, code: typeof planned === "string" ? planned : "run_busy" });
    }
  }
  return result;
}
