interface Worker {
  stop(): Promise<void>;
}

const CURRENT = Symbol.for("email-automater.worker");

/**
 * Stops a worker, once its sends in flight have ended, when the server is told to shut down. Otherwise it would keep
 * the process alive after the server has closed. Under hot reloading it also stops the worker from before.
 */
export function stopWithServer(worker: Worker): void {
  const shared: typeof globalThis & { [CURRENT]?: Worker } = globalThis;
  const earlier = shared[CURRENT];
  shared[CURRENT] = worker;
  if (earlier) {
    earlier.stop().catch(console.error);
    return;
  }
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.prependOnceListener(signal, async () => {
      const handledByApp = process.listenerCount(signal) > 0;
      await shared[CURRENT]?.stop().catch(console.error);
      // Listening took away the signal's own effect, which is to end the process.
      if (!handledByApp) process.kill(process.pid, signal);
    });
  }
}
