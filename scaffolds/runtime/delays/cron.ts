import type { DelayOptions, DelayStrategy } from "../engine/delay-strategy.js";

/** Leaves a waiting run in the store, for the first `tick()` after its time. */
export const createDelay: (options?: DelayOptions) => DelayStrategy = () => ({ schedule: () => {} });
