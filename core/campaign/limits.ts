import { parseMailbox } from "../../scaffolds/runtime/mail/address.js";
import type { Adapter, Env } from "../../scaffolds/runtime/mail/message.js";
import { quote } from "../../scaffolds/runtime/mail/mime.js";
import { wrongCall } from "../../actions/question.js";
import { type Given, NUMBERS, parseNumber } from "../../actions/bulk/questions.js";

export interface Limits {
  maxPerSecond: number;
  concurrency: number;
  batchSize: number;
  batchDelayMs: number;
  maxAttempts: number;
  baseDelayMs: number;
}

const VARIABLES = {
  from: "EMAIL_FROM",
  fromName: "EMAIL_FROM_NAME",
  subject: "EMAIL_SUBJECT",
  region: "AWS_REGION",
  configurationSet: "SES_CONFIGURATION_SET",
  unsubscribeBaseUrl: "UNSUBSCRIBE_BASE_URL",
  unsubscribeSecret: "UNSUBSCRIBE_SECRET",
  sentLogFile: "SENT_LOG_FILE",
} as const;

/** The environment with each flag in place of its variable. An empty variable counts as unset. */
export function withFlags(env: Env, given: Given): Env {
  const flags: Record<string, unknown> = given;
  const set = Object.entries(VARIABLES).map(([key, name]) => [name, (flags[key] ?? env[name]) || undefined]);
  const namedByFlag = given.fromName === undefined && parseMailbox(given.from ?? "")?.name;
  // SES_REGION wins over AWS_REGION, and the flag over both.
  const region = given.region ? { SES_REGION: given.region } : {};
  return {
    ...env,
    ...Object.fromEntries(set),
    ...region,
    ...(namedByFlag && { EMAIL_FROM_NAME: undefined }),
  };
}

export function limitsOf(given: Given, env: Env, adapter: Adapter): Limits {
  function setting(key: keyof Limits, fallback: number): number {
    const rule = NUMBERS[key];
    const typed = env[rule.variable]?.trim();
    return given[key] ?? (typed ? parseNumber(typed, rule.variable, rule) : fallback);
  }
  const outbox = adapter.name === "outbox";
  const batchSize = setting("batchSize", 10);
  // A mail that waits for one of the pool's connections would be in doubt after a crash, though it never left.
  const connections = adapter.name === "nodemailer" ? adapter.limits.concurrency : batchSize;
  return {
    maxPerSecond: setting(
      "maxPerSecond",
      outbox ? adapter.limits.perSecond : Math.min(14, adapter.limits.perSecond),
    ),
    concurrency: Math.min(setting("concurrency", 25), batchSize, connections),
    batchSize,
    batchDelayMs: setting("batchDelayMs", outbox ? 0 : 1200),
    maxAttempts: setting("maxAttempts", 5),
    baseDelayMs: setting("baseDelayMs", 500),
  };
}

/** A batch that fits in one second's allowance, and has that second to itself, goes out at once. */
export function burstOf({ batchSize, batchDelayMs, maxPerSecond }: Limits): number {
  return batchSize <= maxPerSecond && batchDelayMs >= 1000 ? Math.min(Math.floor(maxPerSecond), 100_000) : 1;
}

export interface Estimate {
  perSecond: number;
  seconds: number;
  /** The flag that holds the rate down most. */
  boundBy: "--batch-delay-ms" | "--max-per-second";
}

/** From the settings alone: the provider's own time, and the app's own mail, come on top. */
export function estimate(
  limits: Limits,
  mails: number,
  accountPerSecond = Number.POSITIVE_INFINITY,
): Estimate {
  const { batchSize, batchDelayMs, maxPerSecond } = limits;
  const gap = 1 / (burstOf(limits) > 1 ? accountPerSecond : maxPerSecond);
  const between = Math.max(batchDelayMs / 1000, gap);
  const pauses = Math.max(0, Math.ceil(mails / batchSize) - 1);
  return {
    perSecond: batchSize / ((batchSize - 1) * gap + between),
    seconds: Math.max(0, mails - 1 - pauses) * gap + pauses * between,
    boundBy: batchDelayMs / 1000 > batchSize / maxPerSecond ? "--batch-delay-ms" : "--max-per-second",
  };
}

export function withName(from: string, name: string | undefined): string {
  if (name === undefined) return from;
  const named = `${/[",<>\\]/.test(name) ? quote(name.trim()) : name.trim()} <${parseMailbox(from)?.address}>`;
  if (parseMailbox(named)) return named;
  throw wrongCall(`The sender's name can't be ${JSON.stringify(name)}.`, "Keep it to one short line.");
}
