import { TimeoutError } from "../mail/timeout.js";

/** Told that a run is stuck in the app's own code, so that its worker can take another run meanwhile. */
export type OnSlow = (() => void) | undefined;

/** The call was not made, or not waited for. Nothing is wrong with the run: try it again soon. */
export class Deferred extends Error {}

interface Call {
  /** Calls of one name share a limit on how many may be slow at once. */
  of?: string;
  /** Undefined where the work has a time limit of its own. */
  limitMs?: number;
  onSlow?: OnSlow;
}

/** Calls the app's hooks and templates so that none of them can hold up other runs, or a shutdown. */
export interface HookCalls {
  call<Result>(call: Call, work: () => Result | PromiseLike<Result>): Promise<Result>;
  /** Until `closing` ends, stops waiting for each call that is or becomes slow. */
  hurry(closing: () => Promise<unknown>): Promise<void>;
}

/** A call is slow after half a second, counted in several turns: one turn of a busy process can take that long. */
const TURN_MS = 100;
const TURNS = 5;
const FEWEST_SLOW_CALLS = 20;

interface Pending {
  call: Call;
  startedAt: number;
  turns: number;
  reject(error: Error): void;
}

export function createHookCalls(concurrency: () => number): HookCalls {
  const pending = new Set<Pending>();
  const slowCounts = new Map<string | undefined, number>();
  const slowCount = (of: string | undefined): number => slowCounts.get(of) ?? 0;
  /** One for all calls, and only while there are any. */
  let timer: ReturnType<typeof setInterval> | undefined;
  let hurrying = 0;

  function end(entry: Pending): void {
    if (!pending.delete(entry)) return;
    if (entry.turns >= TURNS) slowCounts.set(entry.call.of, slowCount(entry.call.of) - 1);
    if (pending.size > 0) return;
    clearInterval(timer);
    timer = undefined;
  }

  function giveUp(entry: Pending, error: Error): void {
    end(entry);
    entry.reject(error);
  }

  function watch(): void {
    for (const entry of pending) {
      const { of, limitMs, onSlow } = entry.call;
      if (++entry.turns === TURNS) {
        slowCounts.set(of, slowCount(of) + 1);
        onSlow?.();
      }
      if (hurrying > 0 && entry.turns >= TURNS) giveUp(entry, new Deferred("the process is stopping"));
      else if (limitMs && performance.now() - entry.startedAt >= limitMs) {
        giveUp(entry, new TimeoutError(`it took more than ${limitMs / 1000} s`));
      }
    }
  }

  function call<Result>(given: Call, work: () => Result | PromiseLike<Result>): Promise<Result> {
    const slow = slowCount(given.of);
    // Only a worker's own runs are turned away: a caller who waits holds up nobody else.
    if (given.of && given.onSlow && slow >= FEWEST_SLOW_CALLS && slow >= concurrency()) {
      return Promise.reject(new Deferred());
    }
    return new Promise((resolve, reject) => {
      const result = Promise.resolve(work());
      const entry = { call: given, startedAt: performance.now(), turns: 0, reject };
      pending.add(entry);
      timer ??= setInterval(watch, TURN_MS);
      result.then(
        (value) => {
          end(entry);
          resolve(value);
        },
        (error: Error) => giveUp(entry, error),
      );
    });
  }

  async function hurry(closing: () => Promise<unknown>): Promise<void> {
    hurrying += 1;
    try {
      await closing();
    } finally {
      hurrying -= 1;
    }
  }

  return { call, hurry };
}
