import type { DelayOptions, DelayStrategy } from "../engine/delay-strategy.js";

/** Wakes runs from one timer in this process. After a restart, `startWorker()` picks them up. */
export const createDelay: (options?: DelayOptions) => DelayStrategy = () => ({
  schedule: ({ at }, waker) => waker.sweepBy(at),
});
