interface Stoppable {
  stop(): Promise<void>;
}

/** Tracks work in flight, so that `close` and a shutdown can wait for it. */
export interface Tracker {
  track<Result>(work: Promise<Result>): Promise<Result>;
  /** Resolves when the work that is in flight now has ended. */
  settled(): Promise<void>;
  /** Resolves when no work is left, including work that starts meanwhile. */
  idle(): Promise<void>;
}

/** One for each process. Another release of this code may share it, so the fields keep their names. */
interface ShutdownState {
  worker?: Stoppable;
  /** How much work is in flight, in all trackers together. */
  underWay: number;
  timeoutMs?: number;
  /** Ends the process. It is set when a signal arrives that the app doesn't handle itself. */
  onIdle?: () => void;
}

/** Longer than the timeout of a send, and within the 30 seconds that most platforms allow. */
const SHUTDOWN_TIMEOUT_MS = 25_000;
/** A request that has just sent a mail may be about to send the next, or to write its reply. */
const LINGER_MS = 250;
/** After this long, a process that keeps sending exits between two mails. */
const MAX_LINGER_MS = 10_000;
/** The state is global because a bundler or hot reloading can leave several copies of this file in one process. */
const SHUTDOWN_STATE = Symbol.for("email-automater.shutdown");
const globalScope: typeof globalThis & { [SHUTDOWN_STATE]?: ShutdownState } = globalThis;

async function onSignal(state: ShutdownState, signal: NodeJS.Signals): Promise<void> {
  const handledByApp = process.listenerCount(signal) > 0;
  const stopping = state.worker?.stop().catch(console.error);
  if (handledByApp) return;
  // Node doesn't exit on a signal that has a listener. Ours is gone now, so sending the signal again exits.
  const exit = (): void => void process.kill(process.pid, signal);
  // SIGINT doesn't linger: Ctrl-C has to stop a script that sends in a loop.
  const lingersUntil = performance.now() + (signal === "SIGTERM" ? MAX_LINGER_MS : 0);
  let lingering: ReturnType<typeof setTimeout> | undefined;
  state.onIdle = () => {
    clearTimeout(lingering);
    if (performance.now() >= lingersUntil) exit();
    else lingering = setTimeout(() => state.underWay === 0 && exit(), LINGER_MS);
  };
  setTimeout(exit, state.timeoutMs ?? SHUTDOWN_TIMEOUT_MS);
  await stopping;
  if (state.underWay === 0) state.onIdle();
}

/** The first call starts listening for signals. It listens once, so a second signal ends the process at once. */
function shutdownState(): ShutdownState {
  if (globalScope[SHUTDOWN_STATE]) return globalScope[SHUTDOWN_STATE];
  const state: ShutdownState = { underWay: 0 };
  globalScope[SHUTDOWN_STATE] = state;
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.prependOnceListener(signal, () => void onSignal(state, signal));
  }
  return state;
}

/** True when the process will exit as soon as it is idle. Start no new work then. */
export function isExiting(): boolean {
  return globalScope[SHUTDOWN_STATE]?.onIdle !== undefined;
}

/**
 * Stops the worker on SIGTERM or SIGINT, after its sends in flight. Otherwise it would keep the process alive after
 * the server has closed. After a hot reload, it also stops the previous worker.
 */
export function stopWithServer(worker: Stoppable): void {
  const state = shutdownState();
  state.worker?.stop().catch(console.error);
  state.worker = worker;
}

export function createTracker(shutdownTimeoutMs?: number): Tracker {
  const inFlight = new Set<Promise<unknown>>();
  const settled = async (): Promise<void> => void (await Promise.allSettled(inFlight));
  return {
    track(work) {
      const state = shutdownState();
      if (shutdownTimeoutMs !== undefined) state.timeoutMs = shutdownTimeoutMs;
      function end(): void {
        inFlight.delete(work);
        state.underWay -= 1;
        if (state.underWay === 0) state.onIdle?.();
      }
      inFlight.add(work);
      state.underWay += 1;
      work.then(end, end);
      return work;
    },
    settled,
    async idle() {
      while (inFlight.size > 0) await settled();
    },
  };
}
