import { setMaxListeners } from "node:events";
import type { Doubt } from "./history.js";
import { waitUntil } from "./pace.js";
import type { Limits } from "./settings.js";
import type { Row, Survey } from "./survey.js";

export interface Verdict {
  status: "sent" | "failed" | "unknown" | "pending" | "suppressed" | "alreadySent";
  reason?: string | undefined;
}

export interface Control {
  /** Aborts when no further attempt may start. */
  signal: AbortSignal;
  stop(cause: unknown): void;
}

export type Worker = (row: Row, doubt: Doubt | undefined, control: Control) => Promise<Verdict>;
export type Batching = Pick<Limits, "batchSize" | "batchDelayMs" | "concurrency">;

export function createControl(): Control {
  const controller = new AbortController();
  // Each worker may be waiting on it.
  setMaxListeners(0, controller.signal);
  return { signal: controller.signal, stop: (cause) => controller.abort(cause) };
}

/** Takes the queued rows through `work`. An error stops it, once what is in flight has ended, and is the signal's reason. */
export async function runBatches(
  { queue, queued }: Survey,
  { batchSize, batchDelayMs, concurrency }: Batching,
  { signal, stop }: Control,
  work: (row: Row) => Promise<void>,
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
    if (done > 0) await waitUntil(performance.now() + batchDelayMs, signal);
    untaken = Math.min(size, queued - done);
    await Promise.all(Array.from({ length: Math.min(concurrency, untaken) }, () => drain().catch(stop)));
  }
  await rows.return(undefined);
}
