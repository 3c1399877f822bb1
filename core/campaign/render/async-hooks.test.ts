import { AsyncLocalStorage } from "node:async_hooks";
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { releasingAsyncHooks } from "./async-hooks.js";

test("a storage lasts through overlapping renders, and is turned off after the last", async () => {
  const { run } = AsyncLocalStorage.prototype;
  const storage = new AsyncLocalStorage();
  const disable = vi.spyOn(storage, "disable");
  const render = (turns) =>
    releasingAsyncHooks(() =>
      storage.run(turns, async () => {
        for (let turn = 0; turn < turns; turn++) await nextTurn();
        return storage.getStore();
      }),
    );
  expect(await Promise.all([render(1), render(3)])).toEqual([1, 3]);
  expect(disable).toHaveBeenCalledOnce();
  expect(await render(2)).toBe(2);
  expect(AsyncLocalStorage.prototype.run).toBe(run);
});
