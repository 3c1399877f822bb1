import { expect, test } from "vitest";
import { leavesOf, withLeaf } from "./leaves.js";

const DATA = { "a.b": 1, a: { b: null }, items: [{ name: "Bag" }, { name: "Cup" }], none: [] };

test("each plain value is a leaf, and a key may hold a dot", () => {
  expect(leavesOf(DATA)).toEqual([
    { path: ["a.b"], value: 1 },
    { path: ["a", "b"], value: null },
    { path: ["items", "0", "name"], value: "Bag" },
    { path: ["items", "1", "name"], value: "Cup" },
  ]);
});

test("a change to one leaf leaves the rest, and a list stays a list", () => {
  expect(withLeaf(DATA, { path: ["items", "1", "name"], value: "Hat" })).toEqual({
    ...DATA,
    items: [{ name: "Bag" }, { name: "Hat" }],
  });
  expect(withLeaf(DATA, { path: ["a.b"], value: 2 })).toEqual({ ...DATA, "a.b": 2 });
  expect(DATA.items[1].name).toBe("Cup");
});
