import { describe, expect, test } from "vitest";
import { configProblems, parseConfig } from "./parse.js";

const provider = { adapter: "resend", from: "Acme <hello@example.com>" };
const automation = (fields) => ({ id: "a", trigger: { type: "manual" }, steps: [], ...fields });
const config = (fields) => ({ provider, automations: [automation(fields)] });
const send = (id) => ({ id, type: "send", template: "welcome" });
const delay = (fields) => ({ steps: [{ id: "d", type: "delay", ...fields }] });
const schedule = (fields) => ({ trigger: { type: "schedule", cron: "0 9 * * 1", ...fields } });
const branch = (id, thenSteps, elseSteps = []) => ({
  id,
  type: "condition",
  field: "x",
  operator: "exists",
  thenSteps,
  elseSteps,
});
const split = (...branches) => ({
  id: "s",
  type: "split",
  branches: branches.map(([weight, steps]) => ({ weight, steps })),
});

describe("refuses, at the right path", () => {
  test.each([
    ["2 dayz", delay({ duration: "2 dayz" }), "steps[0].duration"],
    ["a negative duration", delay({ duration: "-1h" }), "steps[0].duration"],
    ["no duration", delay({}), "steps[0].duration"],
    ["a duration past ten years", delay({ duration: "3651d" }), "steps[0].duration"],
    ["an infinite duration", delay({ duration: `${"9".repeat(400)}d` }), "steps[0].duration"],
    ["both duration and until", delay({ duration: "1d", until: "at" }), "steps[0].duration"],
    ["an offset with no until", delay({ duration: "1d", offset: "-1d" }), "steps[0].offset"],
    ["an offset past ten years", delay({ until: "at", offset: "-600w" }), "steps[0].offset"],
    ["a short cron", schedule({ cron: "0 9 * *" }), "trigger.cron"],
    ["a date for a cron", schedule({ cron: "2030-01-01T09:00:00" }), "trigger.cron"],
    ["31 February", schedule({ cron: "0 0 31 2 *" }), "trigger.cron"],
    ["a schedule's zone", schedule({ timezone: "Mars/Base" }), "trigger.timezone"],
    ["a schedule's recipient", schedule({ to: ["a@example.com", "b"] }), "trigger.to[1]"],
    ["a window's zone", { sendWindow: { timezone: "Berlin" } }, "sendWindow.timezone"],
    ["an empty window", { sendWindow: { from: "09:00", to: "09:00" } }, "sendWindow.from"],
    ["a window with no days", { sendWindow: { days: [] } }, "sendWindow.days"],
    ["a duplicate step", { steps: [send("x"), send("x")] }, "steps[1].id"],
    ["a dangling id", { steps: [branch("c", [], ["gone"])] }, "steps[0].elseSteps[0]"],
    ["a dangling id in a split", { steps: [split([1, []], [1, ["gone"]])] }, "steps[0].branches[1].steps[0]"],
    ["two owners", { steps: [branch("b", ["x"]), branch("c", ["x"]), send("x")] }, "steps[1].thenSteps[0]"],
    ["a step twice in one arm", { steps: [branch("b", ["x", "x"]), send("x")] }, "steps[0].thenSteps[1]"],
    ["a step that owns itself", { steps: [branch("b", ["b"])] }, "steps[0].thenSteps[0]"],
    [
      "a cycle",
      { steps: [branch("b", ["c"]), branch("c", ["d", "x"]), branch("d", ["b"]), send("x")] },
      "steps[0].thenSteps[0]",
    ],
    ["weights of 0", { steps: [split([0, []], [0, []])] }, "steps[0].branches"],
    ["a negative weight", { steps: [split([-1, []], [2, []])] }, "steps[0].branches[0].weight"],
    ["equals with no value", { steps: [{ ...branch("b", []), operator: "equals" }] }, "steps[0].value"],
    ["gt true", { steps: [{ ...branch("b", []), operator: "gt", value: true }] }, "steps[0].value"],
  ])("%s", (_, fields, path) => {
    expect(configProblems(config(fields)).map((problem) => problem.path)).toEqual([`automations[0].${path}`]);
  });
});

test.each([
  ["30d", delay({ duration: "30d" })],
  ["until with an offset", delay({ until: "trial.endsAt", offset: "-3d" })],
  ["both arms sharing a step", { steps: [branch("b", ["x"], ["x"]), send("x")] }],
  ["a branch that names an earlier step", { steps: [send("x"), branch("b", ["x"])] }],
  ["a window over midnight", { sendWindow: { from: "22:00", to: "06:00", timezone: "Asia/Kolkata" } }],
  ["29 February", schedule({ cron: "0 0 29 2 *", timezone: "UTC" })],
  [
    "500 nested steps",
    { steps: Array.from({ length: 500 }, (_, n) => branch(`s${n}`, n < 499 ? [`s${n + 1}`] : [])) },
  ],
])("accepts %s", (_, fields) => {
  expect(configProblems(config(fields))).toEqual([]);
});

test("one error holds every problem, of the schema and beyond it", () => {
  const automations = [
    automation(delay({ duration: "soon" })),
    automation({ id: "b" }),
    automation({ id: "b" }),
  ];
  const paths = ["provider.from", "automations[0].steps[0].duration", "automations[2].id"];
  expect(() =>
    parseConfig({ provider: { ...provider, from: "a@example.com\nBcc: x" }, automations }),
  ).toThrow(
    expect.objectContaining({
      code: "invalid_config",
      message: expect.stringContaining("automations[2].id: Duplicate"),
      details: {
        problems: paths.map((path) => ({ path, message: expect.any(String), hint: expect.any(String) })),
      },
    }),
  );
});

test("a newer format is named, and not picked apart", () => {
  expect(configProblems({ version: 2, flows: [] })).toEqual([
    { path: "version", message: expect.stringContaining("newer"), hint: expect.stringContaining("upgrade") },
  ]);
});

test.each([null, [], "text", 3, {}])("%j is no config", (json) => {
  expect(() => parseConfig(json)).toThrow(expect.objectContaining({ code: "invalid_config" }));
});
