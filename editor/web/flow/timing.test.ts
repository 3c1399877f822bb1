import { expect, test } from "vitest";
import { simulate } from "../../../scaffolds/runtime/engine/simulate.js";
import { layOut } from "./layout.js";
import { litPath } from "./lit-path.js";
import { describeSpan, timesOf } from "./timing.js";

const send = (id) => ({ id, type: "send", template: "welcome" });
const steps = [
  send("hello"),
  { id: "soon", type: "delay", duration: "90m" },
  { id: "paid", type: "wait", event: "paid", timeout: "3d", thenSteps: ["thanks"], elseSteps: ["nudge"] },
  send("thanks"),
  send("nudge"),
  { id: "week", type: "delay", duration: "1w" },
  { id: "ends", type: "delay", until: "endsAt" },
  send("last"),
];

test("each step has its time from the start, as a range where it depends on the person", () => {
  expect(Object.fromEntries([...timesOf(steps)].map(([id, span]) => [id, describeSpan(span)]))).toEqual({
    hello: "Day 0",
    soon: "Day 0",
    paid: "After 1.5 h",
    thanks: "Day 0–3",
    nudge: "Day 3",
    week: "Day 0–3",
    ends: "Day 7–10",
    last: "Day 7 or later",
  });
});

test.each([
  [[], "trigger hello soon paid nudge week ends last end"],
  [[{ after: "1d", event: "paid" }], "trigger hello soon paid thanks week ends last end"],
  [[{ after: "4d", event: "left" }], "trigger hello soon paid nudge week"],
  [[{ after: "1d", event: "left" }], "trigger hello soon paid"],
])("the engine's path is lit: %j", (events, path) => {
  const automation = { id: "a", trigger: { type: "manual" }, exitOn: ["left"], steps };
  const layout = layOut(steps);
  const lit = litPath(
    layout,
    simulate({ automations: [automation] }, "a", { at: 0, data: { endsAt: "1970-02-01" }, events }),
  );
  const nodes = layout.nodes.filter(({ key, kind }) => lit.has(key) && kind !== "join");
  expect(nodes.map(({ kind, stepId }) => stepId ?? kind).join(" ")).toBe(path);
});
