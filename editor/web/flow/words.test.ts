import { expect, test } from "vitest";
import { sampleData, TYPED_VALUE } from "./values.js";
import { cronWords, nextTimes } from "./words.js";

test("a schedule's next times are local across a clock change, and a wrong one has none", () => {
  const now = new Date("2030-03-29T12:00:00Z");
  expect(nextTimes("0 9 * * *", "Europe/Berlin", now).map((time) => time.replace(/^\w+,? /, ""))).toEqual([
    "30 Mar 2030, 09:00",
    "31 Mar 2030, 09:00",
    "1 Apr 2030, 09:00",
  ]);
  expect([
    nextTimes("0 9 * * *", "Nowhere", now),
    nextTimes("often", "UTC", now),
    cronWords("often"),
  ]).toEqual([[], [], undefined]);
});

test.each([
  ["true", true],
  ["42", 42],
  ["pro", "pro"],
  ["007", "007"],
  ['"42"', "42"],
  ["12345678901234567890", "12345678901234567890"],
])("the typed value %s is kept as %j, and shown as it was typed", (typed, value) => {
  expect([TYPED_VALUE.parse(typed), TYPED_VALUE.show(value)]).toEqual([value, typed]);
});

test("a simulation starts with a value for each field that a step reads", () => {
  const steps = [
    { type: "send", subject: "{{name}} of {{team.name}}" },
    { type: "condition", field: "team.plan", value: "pro" },
    { type: "delay", until: "endsAt" },
  ];
  expect(sampleData({ steps }, [{ name: "Ada" }], 0)).toEqual({
    name: "Ada",
    team: { name: "Sample", plan: "pro" },
    endsAt: "1970-01-15",
  });
});
