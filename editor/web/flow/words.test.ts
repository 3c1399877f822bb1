import { expect, test } from "vitest";
import { parseValue, sampleData, showValue } from "./values.js";
import { armLabel, cronWords, nextTimes, stepTitle } from "./words.js";

test.each([
  [{ type: "delay", duration: "1d" }, "Wait 1 day"],
  [{ type: "delay", duration: "xd" }, "Wait …"],
  [{ type: "delay", until: "trial.endsAt", offset: "-3d" }, "Until 3 days before trial.endsAt"],
  [{ type: "condition", field: "seats", operator: "gt", value: 5 }, "If seats is more than 5"],
  [{ type: "condition", field: "card", operator: "exists", value: false }, "If card is not set"],
])("%j is %s", (step, title) => expect(stepTitle(step)).toBe(title));

test("a split's arms show their share", () => {
  expect(armLabel({ type: "split", branches: [{ weight: 2 }, { weight: 1 }] }, 1)).toBe("B · 33.3%");
});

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
  expect([parseValue(typed), showValue(value)]).toEqual([value, typed]);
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
