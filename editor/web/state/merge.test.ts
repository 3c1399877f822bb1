import { expect, test } from "vitest";
import { clashes, merge, switchedOff } from "./merge.js";

const send = (id, subject = id) => ({ id, type: "send", template: "welcome", subject });
const branch = (...thenSteps) => ({ id: "if", type: "condition", field: "a", operator: "exists", thenSteps });
const flow = (steps, fields) => ({
  automations: [{ id: "flow", trigger: { type: "manual" }, steps, ...fields }],
});
const STEPS = [send("a"), branch("b"), send("b")];
const BASE = flow(STEPS, { topic: "tips" });
const withSteps = (steps) => flow(steps, { topic: "tips" });

test("changes that don't overlap are both kept", () => {
  const mine = flow(STEPS.with(0, send("a", "Mine")), { name: "Renamed" });
  const added = [...STEPS.with(2, send("b", "Theirs")), send("c")];
  const theirs = { ...flow(added, { topic: "tips", enabled: false }), frequencyCap: { max: 1, per: "1d" } };
  expect(merge(BASE, mine, theirs)).toStrictEqual({
    ...theirs,
    ...flow(added.with(0, send("a", "Mine")), { name: "Renamed", enabled: false }),
  });
  expect(clashes(BASE, mine, theirs)).toEqual([]);
  expect(switchedOff(BASE, mine, theirs)).toEqual([]);
});

test.each([
  ["one subject", withSteps(STEPS.with(0, send("a", "Mine"))), withSteps(STEPS.with(0, send("a", "Theirs")))],
  [
    "a branch that I deleted and they added to",
    withSteps([send("a")]),
    withSteps([...STEPS.with(1, branch("b", "c")), send("c")]),
  ],
  [
    "a step that I edited and they deleted",
    withSteps(STEPS.with(0, send("a", "Mine"))),
    withSteps(STEPS.slice(1)),
  ],
  [
    "a condition that I edited and they added to",
    withSteps(STEPS.with(1, { ...branch("b"), field: "z" })),
    withSteps([...STEPS.with(1, branch("b", "c")), send("c")]),
  ],
  ["an automation that I deleted and they edited", { automations: [] }, flow(STEPS)],
])("mine wins, and the clash is named: %s", (_, mine, theirs) => {
  expect(merge(BASE, mine, theirs)).toEqual(mine);
  expect(clashes(BASE, mine, theirs)).toMatchObject([{ id: "flow" }]);
});

test.each([
  ["edited", flow(STEPS, { name: "Mine" })],
  ["gave a third id", flow(STEPS, { id: "mine" })],
])("an automation whose id they changed, and that I %s, comes back switched off", (_, mine) => {
  const theirs = flow(STEPS, { id: "theirs" });
  expect(merge(BASE, mine, theirs).automations).toEqual([
    theirs.automations[0],
    { ...mine.automations[0], enabled: false },
  ]);
  expect(clashes(BASE, mine, theirs)).not.toEqual([]);
  expect(switchedOff(BASE, mine, theirs)).toEqual(mine.automations);
});

test("automations that each side added both stay on", () => {
  const plus = (...ids) => ({
    automations: ["flow", ...ids].flatMap((id) => flow(STEPS, { id }).automations),
  });
  expect(merge(plus(), plus("mine"), plus("theirs"))).toEqual(plus("theirs", "mine"));
});
