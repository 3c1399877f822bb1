import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { batchCalls } from "./batch-calls.js";

/** Makes this many calls in each turn of the event loop, and returns the size of each batch. */
async function batchSizes(callsPerTurn: number[]): Promise<number[]> {
  const sizes: number[] = [];
  const call = batchCalls(async (items: number[]) => {
    sizes.push(items.length);
    return (item) => item;
  });
  const results: Promise<number>[] = [];
  for (const count of callsPerTurn) {
    for (let made = 0; made < count; made++) results.push(call(results.length));
    await nextTurn();
  }
  expect(await Promise.all(results)).toEqual([...results.keys()]);
  return sizes;
}

test("a few calls go in the next turn", async () => {
  expect(await batchSizes([3, 2])).toEqual([3, 2]);
});

test("a large batch waits until a turn adds nothing", async () => {
  expect(await batchSizes([20, 5, 5, 0, 1])).toEqual([30, 1]);
});

test("a batch that keeps growing goes after ten turns, or when it is full", async () => {
  expect(await batchSizes([20, ...Array(11).fill(1)])).toEqual([30, 1]);
  expect(await batchSizes([260])).toEqual([250, 10]);
});
