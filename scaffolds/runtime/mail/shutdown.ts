interface Stoppable {
  stop(): Promise<void>;
}

/** Keeps count of work under way, so that closing or a signal can wait for it. */
export interface Tracker {
  track<Result>(work: Promise<Result>): Promise<Result>;
  /** Resolves when the work that is under way now has ended. */
  settled(): Promise<void>;
  /** Resolves when none is left. */
  idle(): Promise<void>;
}

interface Shared {
  worker?: Stoppable;
  underWay: number;
  /** Set once a signal has come that nobody else handles. Ends the process. */
  onIdle?: () => void;
}

/** Longer than an attempt's timeout, and within the 30 seconds that most platforms give. */
const MAX_SHUTDOWN_MS = 25_000;
/** A request that has just sent a mail may be about to send the next, or to write its reply. */
const LINGER_MS = 250;
/** A process that keeps sending ends between two mails after this long. */
const LINGERS_FOR_MS = 10_000;
/** A bundler or hot reloading can leave several copies of this file in one process. */
const SHARED = Symbol.for("email-automater.shutdown");
const scope: typeof globalThis & { [SHARED]?: Shared } = globalThis;

async function onSignal(state: Shared, signal: NodeJS.Signals): Promise<void> {
  const handledByApp = process.listenerCount(signal) > 0;
  const stopping = state.worker?.stop().catch(console.error);
  if (handledByApp) return;
  // Listening took away the signal's own effect, which is to end the process.
  const exit = (): void => void process.kill(process.pid, signal);
  // Ctrl-C has to stop a script that sends in a loop.
  const lingersUntil = performance.now() + (signal === "SIGTERM" ? LINGERS_FOR_MS : 0);
  let lingering: ReturnType<typeof setTimeout> | undefined;
  state.onIdle = () => {
    clearTimeout(lingering);
    if (performance.now() >= lingersUntil) exit();
    else lingering = setTimeout(() => state.underWay === 0 && exit(), LINGER_MS);
  };
  setTimeout(exit, MAX_SHUTDOWN_MS);
  await stopping;
  if (state.underWay === 0) state.onIdle();
}

/** Listens from the first send or worker on. A second signal ends the process at once. */
function shared(): Shared {
  if (scope[SHARED]) return scope[SHARED];
  const state: Shared = { underWay: 0 };
  scope[SHARED] = state;
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.prependOnceListener(signal, () => void onSignal(state, signal));
  }
  return state;
}

/** The process ends as soon as its work has, so no more should be taken on. */
export function isExiting(): boolean {
  return scope[SHARED]?.onIdle !== undefined;
}

/**
 * Stops a worker, once its sends in flight have ended, when the server is told to shut down. Otherwise it would keep
 * the process alive after the server has closed. Under hot reloading it also stops the worker from before.
 */
export function stopWithServer(worker: Stoppable): void {
  const state = shared();
  state.worker?.stop().catch(console.error);
  state.worker = worker;
}

export function createTracker(): Tracker {
  const underWay = new Set<Promise<unknown>>();
  const settled = async (): Promise<void> => void (await Promise.allSettled(underWay));
  return {
    track(work) {
      const state = shared();
      function end(): void {
        underWay.delete(work);
        state.underWay -= 1;
        if (state.underWay === 0) state.onIdle?.();
      }
      underWay.add(work);
      state.underWay += 1;
      work.then(end, end);
      return work;
    },
    settled,
    async idle() {
      while (underWay.size > 0) await settled();
    },
  };
}
