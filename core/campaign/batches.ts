import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Doubt } from "./sent-log/history.js";
import type { Limits } from "./limits.js";
import type { QueuedRow, Survey } from "./preflight.js";

export interface Verdict {
  status: "sent" | "failed" | "unknown" | "pending" | "capped" | "suppressed" | "alreadySent";
  reason?: string | undefined;
}

export interface Control {
  /** Aborts when no further attempt may start. */
  signal: AbortSignal;
  stop(cause: unknown): void;
}

/** Finishes a row once all the others have had their turn. */
export type Postponed = () => Promise<Verdict>;
export type RowHandler = (row: QueuedRow, doubt: Doubt | undefined) => Promise<Verdict | Postponed>;
export type Batching = Pick<Limits, "batchSize" | "batchDelayMs" | "concurrency">;

export function createControl(): Control {
  const controller = new AbortController();
  // Each row in flight may be waiting on it.
  setMaxListeners(0, controller.signal);
  return { signal: controller.signal, stop: (cause) => controller.abort(cause) };
}

/** Ends early, and quietly, on the signal. A timer can fire a little early, so it is set again for what is left. */
export async function waitFor(ms: number, signal: AbortSignal): Promise<void> {
  const end = performance.now() + ms;
  while (end - performance.now() >= 1 && !signal.aborted) {
    await sleep(Math.min(end - performance.now(), 2 ** 30), undefined, { signal }).catch(() => {});
  }
}

/** Takes the queued rows through `work`. An error stops it, once what is in flight has ended, and is the signal's reason. */
export async function runBatches(
  { queue, queued }: Survey,
  { batchSize, batchDelayMs, concurrency }: Batching,
  { signal, stop }: Control,
  work: (row: QueuedRow) => Promise<void>,
): Promise<void> {
  const rows = queue();
  let untaken = 0;

  async function drain(): Promise<void> {
    while (!signal.aborted && untaken-- > 0) {
      const { value: row } = await rows.next();
      if (row && !signal.aborted) await work(row);
    }
  }

  // With no pause between them, waiting for a batch's slowest mail would serve nothing.
  const size = batchDelayMs > 0 ? batchSize : queued;
  for (let done = 0; done < queued && !signal.aborted; done += size) {
    if (done > 0) await waitFor(batchDelayMs, signal);
    untaken = Math.min(size, queued - done);
    await Promise.all(Array.from({ length: Math.min(concurrency, untaken) }, () => drain().catch(stop)));
  }
  await rows.return(undefined);
}
