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
