export interface Sweeper {
  /** Sweeps at this time or sooner. */
  sweepBy(at: number): void;
  /** Sweeps now and at least this often, and keeps the process alive, until the result is called. */
  keepSweeping(everyMs: number): () => Promise<void>;
  /** Ends all sweeping, and waits for the sweep that is under way. */
  stop(): Promise<void>;
}

/** Far below the 24.8 days past which a timer fires at once, and short enough to notice a change of clock. */
const MAX_SWEEP_WAIT_MS = 30_000;
const MIN_SWEEP_WAIT_MS = 10;
const NEVER = Number.POSITIVE_INFINITY;

/** One timer for any number of runs. `sweep` never throws, and returns the time of the next thing to do. */
export function createSweeper(sweep: () => Promise<number>, now: () => number): Sweeper {
  /** One for each active call of `keepSweeping`. */
  const intervals = new Set<{ everyMs: number }>();
  let timer: ReturnType<typeof setTimeout> | undefined;
  let sweeping: Promise<void> | undefined;
  let dueAt = NEVER;
  let stopping = false;

  function arm(at: number): void {
    const longest = Math.min(MAX_SWEEP_WAIT_MS, ...[...intervals].map(({ everyMs }) => everyMs));
    clearTimeout(timer);
    dueAt = at === NEVER && intervals.size === 0 ? NEVER : Math.min(at, now() + longest);
    if (sweeping || stopping || dueAt === NEVER) return;
    timer = setTimeout(run, Math.max(dueAt - now(), MIN_SWEEP_WAIT_MS));
    if (intervals.size === 0) timer.unref();
  }

  function run(): void {
    dueAt = NEVER;
    sweeping = sweep().then((nextAt) => {
      sweeping = undefined;
      arm(Math.min(nextAt, dueAt));
    });
  }

  async function stop(): Promise<void> {
    stopping = true;
    intervals.clear();
    clearTimeout(timer);
    await sweeping;
    dueAt = NEVER;
    stopping = false;
    if (intervals.size > 0) arm(now());
  }

  return {
    sweepBy(at) {
      if (at < dueAt) arm(at);
    },
    keepSweeping(everyMs) {
      const interval = { everyMs };
      intervals.add(interval);
      arm(now());
      return async () => {
        intervals.delete(interval);
        if (intervals.size === 0) await stop();
      };
    },
    stop,
  };
}
