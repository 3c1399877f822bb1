import { expect, it } from "vitest";
import { createSerialQueue } from "./serial.js";

it("runs the tasks of one key in order, also after a failure, and lets other keys pass", async () => {
  const enqueue = createSerialQueue();
  const started: string[] = [];
  let fail = (_error: Error): void => {};
  const first = enqueue(() => new Promise((_, reject) => (fail = reject)), "a");
  const second = enqueue(async () => started.push("second"), "a");
  await enqueue(async () => started.push("other"), "b");
  expect(started).toEqual(["other"]);

  fail(new Error("broken"));
  await expect(first).rejects.toThrow("broken");
  await second;
  expect(started).toEqual(["other", "second"]);
});
