import type { DelayOptions, DelayStrategy } from "../engine/delay-strategy.js";
import { requireRemoteStore } from "./support/remote-store.js";

/** Leaves a waiting run in the store, for the cron entry in vercel.json, which calls the tick route. */
export function createDelay({ env = process.env }: DelayOptions = {}): DelayStrategy {
  return { check: ({ report }) => requireRemoteStore(env, report.warn), schedule: () => {} };
}
