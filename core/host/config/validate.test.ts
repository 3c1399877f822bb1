import { build } from "esbuild";
import fc from "fast-check";
import { expect, test } from "vitest";
import { guessDuration } from "./guess-duration.js";
import { configJsonSchema } from "./json-schema.js";
import { findAutomationProblems, findProblems } from "./validate.js";

const automation = (fields) => ({ id: "a", trigger: { type: "manual" }, steps: [], ...fields });
const step = (fields) => ({
  steps: [{ id: "check", type: "condition", field: "x", operator: "exists", ...fields }],
});

test.each([
  [step({ operator: "equal", value: 1 }), "steps[0].operator", "equals"],
  [step({ operator: "!=", value: 1 }), "steps[0].operator", "notEquals"],
  [step({ type: "conditon" }), "steps[0].type", "condition"],
  [step({ type: "email" }), "steps[0].type", "send"],
  [step({ type: "delay", duration: "2 days" }), "steps[0].duration", "2d"],
  [step({ type: "delay", until: "x", offset: "-3 days" }), "steps[0].offset", "-3d"],
  [step({ thenSteps: ["chek"] }), "steps[0].thenSteps[0]", "check"],
  [step({ elseStep: [] }), "steps[0].elseStep", "elseSteps"],
  [step({ else: [] }), "steps[0].else", "elseSteps"],
  [step({ then_steps: [] }), "steps[0].then_steps", "thenSteps"],
  [{ exiton: ["paid"] }, "exiton", "exitOn"],
  [{ trigger: { type: "cron" } }, "trigger.type", "schedule"],
  [{ sendWindow: { timeZone: "UTC" } }, "sendWindow.timeZone", "timezone"],
  [{ sendWindow: { timezone: "New York" } }, "sendWindow.timezone", "America/New_York"],
  [{ sendWindow: { days: ["Monday"] } }, "sendWindow.days[0]", "mon"],
])("%j gets a guess", (fields, path, meant) => {
  expect(findAutomationProblems(automation(fields))).toEqual([
    { path, message: expect.any(String), hint: expect.stringContaining(`Did you mean "${meant}"?`) },
  ]);
});

test.each([step({ operator: ">=" }), step({ operator: "gte" }), step({ type: "delay", duration: "-1h" })])(
  "%j gets no guess that would mean something else",
  (fields) => {
    expect(findAutomationProblems(automation(fields))[0].hint).not.toContain("Did you mean");
  },
);

test.each([
  ["2 dayz", "2d"],
  ["1H 30min", "90m"],
  ["3 weeks", "3w"],
  ["2 months", undefined],
  ["500ms", undefined],
  ["2", undefined],
])("guessDuration(%j) is %j", (typed, meant) => {
  expect(guessDuration(typed)).toBe(meant);
});

test("a user's own keys are no problem", () => {
  const own = {
    note: "",
    notes: "",
    owner: "",
    tags: [],
    description: "",
    "x-enabled": 1,
    _comment: "",
    meta: {},
    ui: {},
  };
  expect(findAutomationProblems(automation({ ...own, ...step(own) }))).toEqual([]);
});

test("any JSON in any place gives problems, never a crash", () => {
  const places = [
    (value) => value,
    (value) => ({ provider: value, frequencyCap: value, automations: value, version: value }),
    (value) => ({ automations: [value, automation({ trigger: value, sendWindow: value, steps: [value] })] }),
    (value) => ({
      automations: [
        automation(step({ type: value })),
        automation(step({ operator: value, thenSteps: value })),
      ],
    }),
  ];
  const property = fc.property(
    fc.constantFrom(...places),
    fc.jsonValue(),
    (place, value) => findProblems(place(value)).length > 0,
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("validation and the text writer bundle for a browser", async () => {
  const entryPoints = ["validate.ts", "update-text.ts", "describe.ts"].map(
    (file) => `${import.meta.dirname}/${file}`,
  );
  const { errors } = await build({
    entryPoints,
    bundle: true,
    platform: "browser",
    write: false,
    outdir: "unused",
  });
  expect(errors).toEqual([]);
});

test("the JSON Schema describes every field, and allows unknown keys and absent defaults", () => {
  const undescribed = [];
  const schema = JSON.parse(configJsonSchema(), (key, value) => {
    if (key === "properties")
      undescribed.push(...Object.keys(value).filter((name) => !value[name].description));
    return value;
  });
  expect(undescribed).toEqual([]);
  expect(schema.required).toEqual(["provider"]);
  expect(configJsonSchema()).not.toContain('"additionalProperties": false');
});
