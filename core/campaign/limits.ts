import type { Adapter } from "../../scaffolds/runtime/mail/message.js";

export interface Limits {
  maxPerSecond: number;
  concurrency: number;
  batchSize: number;
  batchDelayMs: number;
  maxAttempts: number;
  baseDelayMs: number;
}

export function limitsWithDefaults(given: Partial<Limits>, { name, limits }: Adapter): Limits {
  const outbox = name === "outbox";
  const batchSize = given.batchSize ?? 10;
  // A mail that waits for an SMTP connection is already logged as `sending`. A crash would put it in doubt.
  const connections = name === "nodemailer" ? limits.concurrency : batchSize;
  return {
    maxPerSecond: given.maxPerSecond ?? (outbox ? limits.perSecond : Math.min(14, limits.perSecond)),
    concurrency: Math.min(given.concurrency ?? 25, batchSize, connections),
    batchSize,
    batchDelayMs: given.batchDelayMs ?? (outbox ? 0 : 1200),
    maxAttempts: given.maxAttempts ?? 5,
    baseDelayMs: given.baseDelayMs ?? 500,
  };
}

/** How many mails may start together. A whole batch may, if it fits in one second's rate and a pause of a second follows. */
export function burstOf({ batchSize, batchDelayMs, maxPerSecond }: Limits): number {
  return batchSize <= maxPerSecond && batchDelayMs >= 1000 ? Math.min(Math.floor(maxPerSecond), 100_000) : 1;
}

export interface Estimate {
  perSecond: number;
  seconds: number;
  /** The flag that limits the rate most. */
  boundBy: "--batch-delay-ms" | "--max-per-second";
}

/** Uses only the settings. The provider's latency and the app's own mail make a real campaign slower. */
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
