import type { Config } from "../config/schema.js";
import type { Env } from "../runtime/message.js";
import type { DelayStrategy, Waker } from "./delay-strategy.js";
import type { Hooks } from "./hooks.js";
import type { Ledger } from "./ledger.js";

/** What the engine's functions share. */
export interface Engine extends Ledger {
  config: () => Config;
  env: Env;
  hooks: Hooks;
  delay: DelayStrategy;
  waker: Waker;
  leaseMs: number;
  retentionMs: number;
  tickBudgetMs: number;
  /** When a process first ran with this config's set of automations. */
  deployedAt(): Promise<number>;
}

/** Stops waiting for work that hangs. The work itself goes on. */
export async function within<Result>(ms: number, what: string, work: () => Result): Promise<Awaited<Result>> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`${what} took more than ${ms / 1000} s`)), ms);
  });
  try {
    return await Promise.race([timeout, Promise.resolve().then(work)]);
  } finally {
    clearTimeout(timer);
  }
}
