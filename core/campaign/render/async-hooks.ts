import { AsyncLocalStorage } from "node:async_hooks";
import { setImmediate as nextTurn } from "node:timers/promises";

const { run } = AsyncLocalStorage.prototype;
const used = new Set<AsyncLocalStorage<unknown>>();
let renders = 0;

function recordedRun(this: AsyncLocalStorage<unknown>, ...args: unknown[]): unknown {
  used.add(this);
  return Reflect.apply(run, this, args);
}

/**
 * React's server renderer uses an AsyncLocalStorage of its own. Before Node 24 that leaves a hook on every later
 * promise, the provider's SDK's too. This turns it off between renders; its next `run` turns it on again.
 */
export async function releasingAsyncHooks<Result>(render: () => Promise<Result>): Promise<Result> {
  if (renders++ === 0) Object.assign(AsyncLocalStorage.prototype, { run: recordedRun });
  try {
    return await render();
  } finally {
    // React enters it once more, in the turn after it has finished.
    await nextTurn();
    if (--renders === 0) {
      Object.assign(AsyncLocalStorage.prototype, { run });
      for (const storage of used) storage.disable();
      used.clear();
    }
  }
}
