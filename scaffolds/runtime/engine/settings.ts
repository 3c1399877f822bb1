import { durationMs } from "../config/duration.js";
import { EmailError } from "../mail/errors.js";
import { IN_FLIGHT_MS } from "../mail/send-record.js";

export interface Timeouts {
  loadDataMs: number;
  /** For the call, and again for each recipient that it yields. */
  audienceMs: number;
  onDelayMs: number;
}

export interface SettingOptions {
  /** How long finished runs and idempotency keys are kept: `30d` unless given, and `1d` at least. */
  retention?: string | undefined;
  /** How long the run of a process that died lies untouched: 30,000 unless given, and a minute at most. */
  leaseMs?: number | undefined;
  /** How long a tick takes new runs: 7,000 unless given. Keep it well under a serverless function's limit. */
  tickBudgetMs?: number | undefined;
  /** How long each hook may take. */
  timeouts?: Partial<Timeouts> | undefined;
}

export interface Settings {
  retentionMs: number;
  leaseMs: number;
  tickBudgetMs: number;
  timeouts: Timeouts;
}

/** Leaves time to finish the last mails within a serverless function's ten seconds. */
const TICK_BUDGET_MS = 7_000;
const TIMEOUTS: Timeouts = { loadDataMs: 30_000, audienceMs: 300_000, onDelayMs: 30_000 };
const LONGEST_TIMEOUT_MS = 86_400_000;

export function invalidOption(name: string, value: unknown, hint: string): EmailError {
  return new EmailError(
    "invalid_option",
    `${name} is ${typeof value === "string" ? `"${value}"` : value}.`,
    hint,
  );
}

export function readSettings(options: SettingOptions): Settings {
  const { retention = "30d", leaseMs = 30_000, tickBudgetMs = TICK_BUDGET_MS } = options;
  const retentionMs = durationMs(retention);
  if (!(retentionMs >= durationMs("1d"))) {
    throw invalidOption("retention", retention, "Give a duration of 1d or more, such as 90d.");
  }
  if (!(Number.isInteger(leaseMs) && leaseMs >= 100 && leaseMs <= IN_FLIGHT_MS)) {
    throw invalidOption("leaseMs", leaseMs, `Give a whole number from 100 to ${IN_FLIGHT_MS}.`);
  }
  if (!(tickBudgetMs > 0)) throw invalidOption("tickBudgetMs", tickBudgetMs, "Give a number above 0.");
  const timeouts = { ...TIMEOUTS, ...options.timeouts };
  for (const [name, ms] of Object.entries(timeouts)) {
    if (Object.hasOwn(TIMEOUTS, name) && ms > 0 && ms <= LONGEST_TIMEOUT_MS) continue;
    const hint = `Give ${Object.keys(TIMEOUTS).join(", ")}, each from 1 to ${LONGEST_TIMEOUT_MS}.`;
    throw invalidOption(`timeouts.${name}`, ms, hint);
  }
  return { retentionMs, leaseMs, tickBudgetMs, timeouts };
}
