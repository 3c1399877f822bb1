import { durationMs } from "../config/duration.js";
import { EmailError } from "../mail/errors.js";
import {
  checkOptions,
  mustBe,
  mustBeGroup,
  mustBeInteger,
  mustBePositive,
  mustBeTimeout,
  type Optional,
  type OptionChecks,
  withDefaults,
} from "../mail/options.js";
import { IN_FLIGHT_MS } from "../mail/send-record.js";

export interface Timeouts {
  /** Default: 30,000. */
  loadDataMs: number;
  /** For the call, and again for each recipient that it yields. Default: 300,000. */
  audienceMs: number;
  /** Default: 30,000. */
  onDelayMs: number;
}

export interface SettingOptions {
  /** How long finished runs and idempotency keys are kept. Default: `30d`. At least `1d`. */
  retention?: string | undefined;
  /** How long after a process dies another one may take over its runs. Default: 30,000. At most 60,000. */
  leaseMs?: number | undefined;
  /** How long a tick takes new runs. Default: 7,000. Keep it well under a serverless function's time limit. */
  tickBudgetMs?: number | undefined;
  /** How often the worker polls the database for due runs. Default: 2,000, or 15,000 with a queue. */
  sweepIntervalMs?: number | undefined;
  /** How long each hook may take. */
  timeouts?: Optional<Timeouts> | undefined;
}

export interface Settings {
  retentionMs: number;
  leaseMs: number;
  tickBudgetMs: number;
  timeouts: Timeouts;
}

/** Leaves time to finish the last mails within a serverless function's ten seconds. */
const TICK_BUDGET_MS = 7_000;
const HOOK_TIMEOUTS: Timeouts = { loadDataMs: 30_000, audienceMs: 300_000, onDelayMs: 30_000 };

const SETTING_CHECKS: OptionChecks<SettingOptions> = {
  retention: mustBe(
    'a duration of at least 1d, such as "90d"',
    (value) => typeof value === "string" && durationMs(value) >= durationMs("1d"),
  ),
  leaseMs: mustBeInteger(100, IN_FLIGHT_MS),
  tickBudgetMs: mustBePositive,
  sweepIntervalMs: mustBeInteger(100, 30_000),
  timeouts: mustBeGroup<Timeouts>({
    loadDataMs: mustBeTimeout,
    audienceMs: mustBeTimeout,
    onDelayMs: mustBeTimeout,
  }),
};

export function invalidOption(name: string, value: unknown, hint: string): EmailError {
  return new EmailError(
    "invalid_option",
    `${name} is ${typeof value === "string" ? `"${value}"` : value}.`,
    hint,
  );
}

export function readSettings(options: SettingOptions): Settings {
  checkOptions(options, SETTING_CHECKS);
  const { retention = "30d", leaseMs = 30_000, tickBudgetMs = TICK_BUDGET_MS } = options;
  const timeouts = withDefaults(HOOK_TIMEOUTS, options.timeouts);
  return { retentionMs: durationMs(retention), leaseMs, tickBudgetMs, timeouts };
}
