import { expect, test } from "vitest";
import { pickArm, readTime, testCondition } from "./decide.js";

test.each([
  ["equals", false, false, true],
  ["equals", undefined, false, false],
  ["equals", "1", 1, false],
  ["equals", ["a"], ["a"], true],
  ["notEquals", undefined, true, true],
  ["gt", "10.50", 9, true],
  ["gt", "2030-02-01", "2030-01-31T23:00:00Z", true],
  ["lt", null, 5, false],
  ["lt", "", 5, false],
  ["contains", "pro plan", "pro", true],
  ["contains", ["pro plan"], "pro", false],
  ["contains", [1, 2], 2, true],
  ["exists", 0, undefined, true],
  ["exists", null, undefined, false],
  ["exists", null, false, true],
])("%s: %o against %o is %s", (operator, found, value, met) => {
  expect(testCondition({ field: "a.b", operator, value }, { a: { b: found } }).met).toBe(met);
});

test("exists looks at own properties, and tells no value", () => {
  expect(testCondition({ field: "constructor", operator: "exists" }, {}).met).toBe(false);
  expect(testCondition({ field: "token", operator: "exists" }, { token: "abc" }).why).toBe(
    "token is present",
  );
});

test.each([
  "2030-01-31",
  "2030-01-31T00:00",
  "2030-01-31 02:00:00+02",
  "2030-01-30T19:00:00.000-0500",
  1896048000,
  1896048000000,
])("%o is a time", (value) => expect(readTime(value)).toBe(Date.UTC(2030, 0, 31)));

test.each([
  "2030-02-30",
  "2030-13-01",
  "2030-01-31T25:00",
  "01/02/2030",
  "soon 1",
  "12",
  "",
  0,
  1e20,
  true,
  null,
  {},
])("%o is no time", (value) => expect(readTime(value)).toBeUndefined());

test("a split follows its weights", () => {
  const step = { id: "ab", branches: [{ weight: 1 }, { weight: 0 }, { weight: 3 }] };
  const counts = [0, 0, 0];
  for (let n = 0; n < 4000; n++) counts[pickArm(step, "flow", `p${n}@example.com`)] += 1;
  expect(counts[1]).toBe(0);
  expect(counts[0] / 4000).toBeCloseTo(0.25, 1);
});
