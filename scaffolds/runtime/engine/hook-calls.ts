import { TimeoutError } from "../mail/timeout.js";

/** Called when a run is stuck in the app's own code, so that the worker can take another run meanwhile. */
export type OnSlow = (() => void) | undefined;

/** The call was not made, or not waited for. Nothing is wrong with the run: try it again soon. */
export class Deferred extends Error {}

interface HookCall {
  /** Calls with the same name share a limit on how many may be slow at once. */
  of?: string;
  /** Undefined where the work has a time limit of its own. */
  limitMs?: number;
  onSlow?: OnSlow;
}

/** Calls the app's hooks and templates so that none of them can hold up other runs, or a shutdown. */
export interface HookCalls {
  call<Result>(call: HookCall, work: () => Result | PromiseLike<Result>): Promise<Result>;
  /** Until `closing` ends, stops waiting for each call that is or becomes slow. */
  hurry(closing: () => Promise<unknown>): Promise<void>;
}

/** A call is slow after half a second. That is counted in timer ticks, because a busy process can block for that long. */
const HOOK_TICK_MS = 100;
const TICKS_UNTIL_SLOW = 5;
const MIN_SLOW_CALL_LIMIT = 20;

interface PendingHook {
  call: HookCall;
  startedAt: number;
  ticks: number;
  reject(error: Error): void;
}

export function createHookCalls(concurrency: () => number): HookCalls {
  const pending = new Set<PendingHook>();
  const slowCounts = new Map<string | undefined, number>();
  const slowCount = (of: string | undefined): number => slowCounts.get(of) ?? 0;
  /** One for all calls, and only while there are any. */
  let timer: ReturnType<typeof setInterval> | undefined;
  let hurrying = 0;

  function end(entry: PendingHook): void {
    if (!pending.delete(entry)) return;
    if (entry.ticks >= TICKS_UNTIL_SLOW) slowCounts.set(entry.call.of, slowCount(entry.call.of) - 1);
    if (pending.size > 0) return;
    clearInterval(timer);
    timer = undefined;
  }

  function giveUp(entry: PendingHook, error: Error): void {
    end(entry);
    entry.reject(error);
  }

  function watch(): void {
    for (const entry of pending) {
      const { of, limitMs, onSlow } = entry.call;
      if (++entry.ticks === TICKS_UNTIL_SLOW) {
        slowCounts.set(of, slowCount(of) + 1);
        onSlow?.();
      }
      if (hurrying > 0 && entry.ticks >= TICKS_UNTIL_SLOW)
        giveUp(entry, new Deferred("the process is stopping"));
      else if (limitMs && performance.now() - entry.startedAt >= limitMs) {
        giveUp(entry, new TimeoutError(`it took more than ${limitMs / 1000} s`));
      }
    }
  }

  function call<Result>(given: HookCall, work: () => Result | PromiseLike<Result>): Promise<Result> {
    const slow = slowCount(given.of);
    // Only a worker's runs are deferred. A caller who awaits the result delays no other run.
    if (given.of && given.onSlow && slow >= MIN_SLOW_CALL_LIMIT && slow >= concurrency()) {
      return Promise.reject(new Deferred());
    }
    return new Promise((resolve, reject) => {
      const result = Promise.resolve(work());
      const entry = { call: given, startedAt: performance.now(), ticks: 0, reject };
      pending.add(entry);
      timer ??= setInterval(watch, HOOK_TICK_MS);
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
