import type { DelayOptions, DelayStrategy } from "../engine/delay-strategy.js";

/** Wakes runs from one timer in this process. After a restart, `startWorker()` picks them up. */
export function createDelay(_options?: DelayOptions): DelayStrategy {
  return { schedule: ({ at }, waker) => waker.sweepBy(at) };
}
