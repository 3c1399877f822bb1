import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { FailureReport } from "./failure-report.js";
import type { Limits } from "./limits.js";
import type { Preflight, QueuedRow } from "./preflight.js";
import type { MailInDoubt } from "./sent-log/history.js";

export interface RowResult {
  status: "sent" | "failed" | "unknown" | "pending" | "capped" | "suppressed" | "alreadySent";
  reason?: string | undefined;
}

export interface StopControl {
  /** Aborts when no further attempt may start. */
  signal: AbortSignal;
  stop(cause: unknown): void;
}

/** Finishes a row after all the other rows are done. */
export type Postponed = () => Promise<RowResult>;
export type RowHandler = (row: QueuedRow, doubt: MailInDoubt | undefined) => Promise<RowResult | Postponed>;
export type Batching = Pick<Limits, "batchSize" | "batchDelayMs" | "concurrency">;

export function createStopControl(): StopControl {
  const controller = new AbortController();
  // Each row in flight may be waiting on it.
  setMaxListeners(0, controller.signal);
  return { signal: controller.signal, stop: (cause) => controller.abort(cause) };
}

/** Resolves early, with no error, when the signal aborts. It loops because a timer can fire a little early. */
export async function waitFor(ms: number, signal: AbortSignal): Promise<void> {
  const end = performance.now() + ms;
  while (end - performance.now() >= 1 && !signal.aborted) {
    await sleep(Math.min(end - performance.now(), 2 ** 30), undefined, { signal }).catch(() => {});
  }
}

/** Calls `work` for each queued row. An error becomes the signal's reason: rows in flight finish, and no more start. */
async function runBatches(
  { queue, queued }: Preflight,
  { batchSize, batchDelayMs, concurrency }: Batching,
  { signal, stop }: StopControl,
  work: (row: QueuedRow) => Promise<void>,
): Promise<void> {
  const rows = queue();
  let leftInBatch = 0;

  async function drain(): Promise<void> {
    while (!signal.aborted && leftInBatch-- > 0) {
      const { value: row } = await rows.next();
      if (row && !signal.aborted) await work(row);
    }
  }

  // With no pause between batches, all rows are one batch, so that nothing waits for a batch's slowest mail.
  const size = batchDelayMs > 0 ? batchSize : queued;
  for (let done = 0; done < queued && !signal.aborted; done += size) {
    if (done > 0) await waitFor(batchDelayMs, signal);
    leftInBatch = Math.min(size, queued - done);
    await Promise.all(Array.from({ length: Math.min(concurrency, leftInBatch) }, () => drain().catch(stop)));
  }
  await rows.return(undefined);
}

/** Moves a row to its new count, so that the counts always add up. Returns whether it is now failed or in doubt. */
function countResult(preflight: Preflight, row: QueuedRow, { status, reason = "" }: RowResult): boolean {
  const { counts, inDoubt } = preflight;
  const wasInDoubt = inDoubt.has(row.key);
  if (wasInDoubt && (status === "suppressed" || status === "capped")) return false;
  if (status === "capped") preflight.capped += 1;
  counts[wasInDoubt ? "unknown" : "pending"] -= 1;
  if (status === "suppressed" || status === "alreadySent") counts.skipped[status] += 1;
  else counts[status === "capped" ? "pending" : status] += 1;
  if (status === "unknown") inDoubt.set(row.key, { row, email: row.key, reason, guard: undefined });
  else inDoubt.delete(row.key);
  return status === "failed" || status === "unknown";
}

interface QueueOptions {
  batching: Batching;
  control: StopControl;
  failures: FailureReport;
  onRowDone(): void;
}

/** Handles each queued row, and the postponed ones last. Returns how many it left failed or in doubt. */
export async function processQueue(
  preflight: Preflight,
  handle: RowHandler,
  { batching, control, failures, onRowDone }: QueueOptions,
): Promise<number> {
  const postponed: [QueuedRow, Postponed][] = [];
  let problemRows = 0;

  function finishRow(row: QueuedRow, result: RowResult): void {
    if (countResult(preflight, row, result)) problemRows += 1;
    if (result.status === "failed") failures.add(row, "failed", result.reason ?? "");
    onRowDone();
  }

  await runBatches(preflight, batching, control, async (row) => {
    const result = await handle(row, preflight.inDoubt.get(row.key));
    if (typeof result === "function") postponed.push([row, result]);
    else finishRow(row, result);
  });
  await Promise.all(postponed.map(async ([row, resume]) => finishRow(row, await resume())));
  return problemRows;
}
