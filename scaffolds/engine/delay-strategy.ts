import type { Env } from "../runtime/message.js";
import type { RunSummary } from "./api.js";

/** What each file in `delays/` takes in its `createDelay`. */
export interface DelayOptions {
  env?: Env | undefined;
}

export interface Wake {
  runId: string;
  at: number;
}

/** What a delay strategy may ask of the engine. */
export interface Waker {
  /** Safe at any time. A run that isn't due yet is scheduled again, so a long wait can go in hops. */
  resume(runId: string): Promise<RunSummary | undefined>;
  /** Looks for due runs by this time, on a timer that keeps no process alive. */
  sweepBy(at: number): void;
}

/** Only wakes runs, and may do so late, early, twice or never: the store holds the truth. */
export interface DelayStrategy {
  /** A queue takes the steps, so `trigger` only records the run and schedules it. */
  takesSteps?: boolean;
  /** How often a worker looks in the store for runs that nothing has woken. */
  sweepMs?: number;
  schedule(wake: Wake, waker: Waker): void | Promise<void>;
  /** Called by `startWorker`, to consume a queue. */
  listen?(waker: Waker): Promise<{ stop(): Promise<void> }>;
  close?(): Promise<void>;
}
