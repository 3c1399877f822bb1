import { expect, onTestFinished, test, vi } from "vitest";
import { flow, onBothStores, send } from "./harness.js";

onBothStores(({ setUp }) => {
  test("a worker sleeps for sweepIntervalMs, in place of its delay strategy's interval", async () => {
    const delay = { schedule() {}, sweepMs: 20_000 };
    const { app } = await setUp(flow([send("one")]), { delay, sweepIntervalMs: 123 });
    const setTimer = vi.spyOn(globalThis, "setTimeout");
    onTestFinished(() => setTimer.mockRestore());
    const worker = await app.startWorker();
    await expect.poll(() => setTimer.mock.calls.map(([, ms]) => ms), { timeout: 30_000 }).toContain(123);
    await worker.stop();
  });
});
