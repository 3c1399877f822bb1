import { expect, test } from "vitest";
import { createThrottle } from "./throttle.js";

test("a burst starts together, and the next waits for the rate", async () => {
  const throttle = createThrottle(() => ({ perSecond: 0.001, concurrency: 10, burst: 3 }));
  const controller = new AbortController();
  const turns = [1, 2, 3, 4].map((n) => throttle(async () => n, { signal: controller.signal }));
  expect(await Promise.all(turns.slice(0, 3))).toEqual([1, 2, 3]);
  await new Promise(setImmediate);
  controller.abort("stopped");
  await expect(turns[3]).rejects.toBe("stopped");
});
