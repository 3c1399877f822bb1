import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Context } from "../../actions/action.js";
import { plural } from "../../actions/table.js";
import type { AppStore } from "./app-store.js";
import { createControl, type Postponed, type RowHandler, runBatches, type Verdict } from "./batches.js";
import type { Job } from "./job.js";
import type { Problems } from "./failure-report.js";
import { NO_LOG, openSentLog } from "./sent-log/write.js";
import { progressLine } from "../../actions/bulk/summary.js";
import type { QueuedRow, Survey } from "./preflight.js";

const REDRAW_MS = 100;

export interface Campaign {
  job: Job;
  survey: Survey;
  app: AppStore;
  /** The suppression lists that were read, as a person would name them. */
  suppressionLists: string[];
  problems: Problems;
  logFile: string;
}

export interface Ending {
  /** What stopped it before its end. */
  cause?: unknown;
  /** Rows that this run left failed or in doubt. */
  troubled: number;
}

/** Works through the queue behind a progress bar, and keeps the survey's counts true at every moment. */
export async function carryOut(
  context: Context,
  { job, survey, app, problems, logFile }: Campaign,
): Promise<Ending> {
  const { counts, inDoubt, queued } = survey;
  const control = createControl();
  const log = job.logged ? openSentLog(logFile, job.campaign, context.now) : NO_LOG;
  const interruption = context.interruption();
  const interrupt = (): void => {
    context.terminal.say(
      "Stopping: the mails in flight are being finished. Ctrl-C again leaves them in doubt.",
    );
    control.stop(new EmailError("cancelled", "Stopped on request. The same command goes on from here.", ""));
  };
  let troubled = 0;
  let done = 0;

  function count(row: QueuedRow, { status, reason = "" }: Verdict): void {
    const { key } = row;
    done += 1;
    const doubt = inDoubt.get(key);
    if (doubt && (status === "suppressed" || status === "capped")) return;
    if (status === "capped") survey.capped += 1;
    counts[doubt ? "unknown" : "pending"] -= 1;
    if (status === "suppressed" || status === "alreadySent") counts.skipped[status] += 1;
    else counts[status === "capped" ? "pending" : status] += 1;
    if (status === "unknown") inDoubt.set(key, { row, email: key, reason, guard: undefined });
    else inDoubt.delete(key);
    if (status === "failed") problems.add(row, status, reason);
    if (status === "failed" || status === "unknown") troubled += 1;
  }

  async function workThrough(handle: RowHandler): Promise<void> {
    const postponed: [QueuedRow, Postponed][] = [];
    await runBatches(survey, job.batching, control, async (row) => {
      const result = await handle(row, inDoubt.get(row.key));
      if (typeof result === "function") postponed.push([row, result]);
      else count(row, result);
    });
    await Promise.all(postponed.map(async ([row, finish]) => count(row, await finish())));
  }

  if (interruption.aborted) interrupt();
  interruption.addEventListener("abort", interrupt);
  try {
    const handle = await job.start(log, app, control);
    await context.terminal.progress(`Working through ${plural(queued, "row")}`, (update) => {
      // The first batch has no pause before it, and would make the rate look higher than it is.
      const startedAt = performance.now() - job.batching.batchDelayMs;
      const draw = (): void => update(progressLine(done, queued, performance.now() - startedAt, counts));
      const timer = setInterval(draw, REDRAW_MS);
      return workThrough(handle).finally(() => clearInterval(timer));
    });
  } finally {
    interruption.removeEventListener("abort", interrupt);
    await log.close();
  }
  return { cause: control.signal.reason, troubled };
}
