import { expect, test } from "vitest";
import { describeCondition, evaluateCondition } from "./operators.js";

test.each([
  ["equals", false, false, true],
  ["equals", undefined, false, false],
  ["equals", "1", 1, false],
  ["equals", ["a"], ["a"], true],
  ["equals", { a: 1, b: [2] }, { b: [2], a: 1 }, true],
  ["equals", { a: 1 }, { a: 1, b: 2 }, false],
  ["equals", [], {}, false],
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
  expect(evaluateCondition({ field: "a.b", operator, value }, { a: { b: found } }).met).toBe(met);
});

test("exists looks only at own properties", () => {
  expect(evaluateCondition({ field: "constructor", operator: "exists" }, {}).met).toBe(false);
});

test.each([
  ["equals", false, false, "a is false", "a is false"],
  ["equals", "pro", "free", 'a is "pro"', 'a is "free", not "pro"'],
  ["notEquals", "pro", "pro", 'a is not "pro"', 'a is "pro"'],
  ["gt", 5, 3, "a is more than 5", "a is 3, which is not more than 5"],
  ["contains", 2, [1, 2], "a contains 2", "a is [1,2], which contains 2"],
  ["exists", undefined, "a secret token", "a is set", "a is set"],
  ["exists", false, null, "a is not set", "a is not set"],
])("%s %j is put in words, and so is finding %j", (operator, value, found, description, why) => {
  const condition = { field: "a", operator, value };
  expect([describeCondition(condition), evaluateCondition(condition, { a: found }).why]).toEqual([
    description,
    why,
  ]);
});
