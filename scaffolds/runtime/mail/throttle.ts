import { setTimeout as sleep } from "node:timers/promises";

/** Lower goes first. The numbers are stored with each run. */
export const PRIORITY = { direct: 0, transactional: 1, marketing: 2 } as const;
export type Priority = (typeof PRIORITY)[keyof typeof PRIORITY];

/** One turn in this many goes to whatever has waited longest, so that marketing mail never starves. */
export const FAIR_TURN = 10;

export interface Limits {
  /** For this process. */
  perSecond: number;
  concurrency: number;
  /** For all the processes that use one store, together. */
  accountPerSecond?: number | undefined;
  /** How many may start together, within the same rate. 1 unless given, which spaces them evenly. */
  burst?: number | undefined;
}

interface Turn {
  priority?: Priority | undefined;
  /** Reserves this much of the account's sending time, and returns the wait until it starts. */
  reserve?: ((ms: number) => Promise<number>) | undefined;
  signal?: AbortSignal | undefined;
}

export type Throttle = <Result>(work: () => Promise<Result>, turn?: Turn) => Promise<Result>;

interface Waiter extends Pick<Turn, "reserve" | "signal"> {
  arrival: number;
  start(): void;
}

/** A process reserves at most a tenth of a second ahead, so another's urgent mail never waits long. */
const RESERVATIONS_PER_SECOND = 10;

/** Runs work by priority, within a concurrency and at an even rate. */
export function createThrottle(limits: () => Limits): Throttle {
  const queues: Record<Priority, Waiter[]> = { 0: [], 1: [], 2: [] };
  const byPriority = Object.values(queues);
  const waiting = (): number => byPriority.reduce((sum, queue) => sum + queue.length, 0);
  let [arrivals, active, overtaken, nextStart] = [0, 0, 0, 0];
  let dispatching = false;
  /** For each of the latest starts: when its place in the burst is free again. */
  const freeAt: number[] = [];

  function next(): Waiter | undefined {
    const filled = byPriority.filter((queue) => queue.length > 0);
    if (filled.length === 1) {
      overtaken = 0;
      return filled[0]?.shift();
    }
    const [oldest] = [...filled].sort((a, b) => (a[0]?.arrival ?? 0) - (b[0]?.arrival ?? 0));
    overtaken = oldest === filled[0] ? 0 : (overtaken + 1) % FAIR_TURN;
    return (overtaken === 0 ? oldest : filled[0])?.shift();
  }

  /** The next waiter is picked only when it can start, so urgent mail that arrives during the wait goes first. */
  async function dispatch(): Promise<void> {
    if (dispatching) return;
    dispatching = true;
    for (let reserved = 0; waiting() > 0; reserved--) {
      const { concurrency, perSecond, accountPerSecond = Number.POSITIVE_INFINITY, burst = 1 } = limits();
      if (active >= concurrency) break;
      const { reserve, signal } = byPriority.find((queue) => queue.length > 0)?.[0] ?? {};
      if (reserved <= 0 && reserve && Number.isFinite(accountPerSecond)) {
        reserved = Math.min(
          waiting(),
          concurrency - active,
          Math.ceil(accountPerSecond / RESERVATIONS_PER_SECOND),
        );
        // If the store is down, the attempt's first write fails and reports it.
        const waitMs = await reserve((reserved * 1000) / accountPerSecond).catch(() => 0);
        nextStart = Math.max(nextStart, performance.now() + waitMs);
      }
      const now = performance.now();
      const waitMs = nextStart - now;
      const start = Math.max(nextStart, now);
      freeAt.push(start + (1000 * burst) / Math.min(perSecond, accountPerSecond));
      nextStart = freeAt.length < burst ? start : Math.max(start, freeAt.shift() ?? 0);
      // A timer that nobody waits for would keep the process alive.
      const due = waitMs < 1 || (await sleep(waitMs, true, { signal }).catch(() => false));
      if (due) next()?.start();
    }
    dispatching = false;
  }

  function waitForTurn({ priority = PRIORITY.direct, reserve, signal }: Turn): Promise<void> {
    const queue = queues[priority];
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      function leave(): void {
        queue.splice(queue.indexOf(waiter), 1);
        reject(signal?.reason);
      }
      function start(): void {
        signal?.removeEventListener("abort", leave);
        active += 1;
        resolve();
      }
      const waiter = { arrival: arrivals++, reserve, signal, start };
      signal?.addEventListener("abort", leave);
      queue.push(waiter);
      void dispatch();
    });
  }

  return async (work, turn = {}) => {
    await waitForTurn(turn);
    try {
      return await work();
    } finally {
      active -= 1;
      if (waiting() > 0) void dispatch();
    }
  };
}
