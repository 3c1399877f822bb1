import type { RunningConfig } from "../config/schema.js";
import type { MailerParts } from "../mail/mailer.js";
import type { Env } from "../mail/message.js";
import type { Pipeline } from "../mail/pipeline.js";
import type { DelayStrategy, Waker } from "./delay-strategy.js";
import type { HookCalls } from "./hook-calls.js";
import type { Hooks } from "./hooks.js";
import type { Reporter } from "./report.js";
import type { Settings } from "./settings.js";
import type { Store } from "./store.js";

/** What the engine's functions share. */
export interface Engine extends Pipeline, Settings {
  mailer: MailerParts;
  store: Store;
  report: Reporter;
  config: () => RunningConfig;
  env: Env;
  hooks: Hooks;
  delay: DelayStrategy;
  waker: Waker;
  hookCalls: HookCalls;
  /** Runs one person's calls in the order in which they were made. */
  inOrder<Result>(address: string, work: () => Promise<Result>): Promise<Result>;
  /** Throws if the delay strategy would lose runs. Once it has passed, it isn't checked again. */
  checkDelay(): void;
  /** When a process first ran with this config's set of automations. */
  deployedAt(): Promise<number>;
}
