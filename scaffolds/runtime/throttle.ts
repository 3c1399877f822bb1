import { setTimeout as sleep } from "node:timers/promises";
import type { Adapter } from "./message.js";

export type Throttle = <Result>(work: () => Promise<Result>) => Promise<Result>;

/** Runs work first come, first served, within a concurrency and at an even rate. */
export function createThrottle(limits: () => Adapter["limits"]): Throttle {
  const queue: (() => void)[] = [];
  let active = 0;
  let nextStart = 0;

  return async (work) => {
    const { concurrency, perSecond } = limits();
    if (active < concurrency) active += 1;
    else await new Promise<void>((resolve) => queue.push(resolve));
    try {
      const wait = nextStart - performance.now();
      nextStart = Math.max(nextStart, performance.now()) + 1000 / perSecond;
      if (wait >= 1) await sleep(wait);
      return await work();
    } finally {
      const next = queue.shift();
      if (next) next();
      else active -= 1;
    }
  };
}
