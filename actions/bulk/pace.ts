import { setTimeout as sleep } from "node:timers/promises";
import type { Limits } from "./settings.js";

/** Ends early, and quietly, on the signal. A timer can fire a little early, so it is set again for what is left. */
export async function waitUntil(time: number, signal?: AbortSignal): Promise<void> {
  while (time - performance.now() >= 1 && !signal?.aborted) {
    await sleep(Math.min(time - performance.now(), 2 ** 30), undefined, { signal }).catch(() => {});
  }
}

/** Gives each caller the time at which it may start: at most `count` in any `windowMs`. */
function createWindow(count: number, windowMs: number): (now: number) => number {
  const starts: number[] = [];
  let turn = 0;
  return (now) => {
    const slot = turn++ % count;
    const start = Math.max(now, (starts[slot] ?? Number.NEGATIVE_INFINITY) + windowMs);
    starts[slot] = start;
    return start;
  };
}

/** A batch that fits in one second's allowance, and has that second to itself, goes out at once. */
function inBursts({ batchSize, batchDelayMs, maxPerSecond }: Limits): boolean {
  return batchSize <= maxPerSecond && batchDelayMs >= 1000;
}

export interface Pace {
  /** Waits for an attempt's turn, before its intent is logged: a crash during this wait leaves no doubt. */
  turn(signal: AbortSignal): Promise<void>;
  /** Right before the attempt. Waits only where a slow disk has bunched the turns. */
  gate(): Promise<void>;
}

export function createPace(limits: Limits): Pace {
  const count = Math.min(Math.max(1, Math.floor(limits.maxPerSecond)), 100_000);
  const windowMs = (1000 * count) / limits.maxPerSecond;
  const turns = inBursts(limits) ? createWindow(count, windowMs) : createWindow(1, windowMs / count);
  const starts = createWindow(count, windowMs);
  return {
    turn: (signal) => waitUntil(turns(performance.now()), signal),
    gate: () => waitUntil(starts(performance.now())),
  };
}

export interface Estimate {
  perSecond: number;
  seconds: number;
  /** The flag that holds the rate down most. */
  boundBy: "--batch-delay-ms" | "--max-per-second";
}

/** From the settings alone: the provider's own time comes on top. */
export function estimate(limits: Limits, mails: number): Estimate {
  const { batchSize, batchDelayMs, maxPerSecond } = limits;
  const gap = inBursts(limits) ? 0 : 1 / maxPerSecond;
  const between = Math.max(batchDelayMs / 1000, gap);
  const pauses = Math.max(0, Math.ceil(mails / batchSize) - 1);
  return {
    perSecond: batchSize / ((batchSize - 1) * gap + between),
    seconds: Math.max(0, mails - 1 - pauses) * gap + pauses * between,
    boundBy: batchDelayMs / 1000 > batchSize / maxPerSecond ? "--batch-delay-ms" : "--max-per-second",
  };
}
