import type { Env } from "../mail/message.js";
import type { Wake } from "./api.js";
import type { Reporter } from "./report.js";

/** What each file in `delays/` takes in its `createDelay`. */
export interface DelayOptions {
  env?: Env | undefined;
}

/** What a delay strategy may ask of the engine. */
export interface Waker {
  /**
   * Safe at any time. A wake-up that comes early is scheduled again, so a long wait can be split into several.
   * It doesn't wait for a run whose hook is slow.
   */
  wake(wake: Wake): Promise<void>;
  /** Looks for due runs by this time, on a timer that keeps no process alive. */
  sweepBy(at: number): void;
  /** How many runs this process should work on at once. */
  concurrency(): number;
  now(): number;
  report: Reporter;
}

export interface Listener {
  stop(): Promise<void>;
}

/** Only wakes runs, and may do so late, early, twice or never: the store decides what is due. */
export interface DelayStrategy {
  /** True if a queue's worker executes the steps, so `trigger` only records the run and schedules it. */
  takesSteps?: boolean;
  /** How often a worker looks in the store for runs that nothing has woken. */
  sweepMs?: number;
  /** Called before the first work on runs. Throws where runs would be lost. */
  check?(waker: Waker): void;
  schedule(wake: Wake, waker: Waker): void | Promise<void>;
  /** Called by `startWorker`, to consume a queue. */
  listen?(waker: Waker): Listener;
  close?(): Promise<void>;
}
