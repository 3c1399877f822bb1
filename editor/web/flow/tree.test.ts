import fc from "fast-check";
import { expect, test } from "vitest";
import { findAutomationProblems } from "../../../core/host/config/validate.js";
import { layOut } from "./layout.js";
import { newStep } from "./new-step.js";
import {
  allSlots,
  canMove,
  familyOf,
  insertSteps,
  lineOf,
  moveStep,
  removeStep,
  renameStep,
  replaceStep,
  slotBeside,
  slotOf,
} from "./tree.js";

const RUNS = { seed: 4, numRuns: 150 };
const pick = (items, number) => items[number % items.length];
const send = (id) => ({ id, type: "send", template: "welcome" });
const ids = (steps) => steps.map(({ id }) => id);
const problems = (steps) => findAutomationProblems({ id: "a", trigger: { type: "manual" }, steps });

const trees = fc
  .array(fc.tuple(fc.constantFrom("send", "delay", "condition", "wait", "split"), fc.nat()), {
    minLength: 1,
    maxLength: 14,
  })
  .map((additions) =>
    additions.reduce((steps, [type, place]) => {
      const filled = { condition: { field: "plan" }, wait: { event: "paid" } }[type];
      const step = { ...newStep(steps, type, ["welcome"]), ...filled };
      return insertSteps(steps, pick(allSlots(steps), place), [step], step.id);
    }, []),
  );

test("a moved step lands in its slot with its branches, and the flow stays valid", () => {
  const property = fc.property(trees, fc.nat(), fc.nat(), (steps, which, where) => {
    const [{ id }, slot] = [pick(steps, which), pick(allSlots(steps), where)];
    const moved = moveStep(steps, id, slot);
    if (!canMove(steps, id, slot)) return void expect(moved).toBe(steps);
    const wanted = lineOf(steps, slot).map((other) => (other === id ? "" : other));
    expect(lineOf(moved, slot)).toEqual(wanted.toSpliced(slot.index, 0, id).filter(Boolean));
    expect(familyOf(moved, id)).toEqual(familyOf(steps, id));
    expect(ids(moved).sort()).toEqual(ids(steps).sort());
    expect(problems(moved)).toEqual([]);
  });
  fc.assert(property, RUNS);
});

test("a deleted step takes its branches, and nothing falls into the main line", () => {
  const property = fc.property(trees, fc.nat(), (steps, which) => {
    const { id } = pick(steps, which);
    const left = removeStep(steps, id);
    expect(left).toHaveLength(steps.length - familyOf(steps, id).size);
    expect(lineOf(left, { branch: 0 })).toEqual(lineOf(steps, { branch: 0 }).filter((other) => other !== id));
    expect(problems(left)).toEqual([]);
  });
  fc.assert(property, RUNS);
});

test("the layout has every step once and a + for every slot, and nothing overlaps", () => {
  const property = fc.property(trees, (steps) => {
    const { nodes, edges, width } = layOut(steps);
    expect(nodes.flatMap(({ kind, stepId }) => (kind === "step" ? stepId : [])).sort()).toEqual(
      ids(steps).sort(),
    );
    expect(edges.map(({ slot }) => slot)).toEqual(expect.arrayContaining(allSlots(steps)));
    const boxes = [
      ...nodes,
      ...edges.map(({ plus }) => ({ x: plus.x, y: plus.y - 12, width: 24, height: 24 })),
    ];
    const meet = (a, b) =>
      a !== b &&
      Math.abs(a.x - b.x) < (a.width + b.width) / 2 &&
      a.y < b.y + b.height &&
      b.y < a.y + a.height;
    expect(boxes.filter((a) => boxes.some((b) => meet(a, b)))).toEqual([]);
    expect(nodes.filter((node) => Math.abs(node.x) + node.width / 2 > width / 2)).toEqual([]);
  });
  fc.assert(property, RUNS);
});

const split = { id: "test", type: "split", branches: ["a", "b"].map((id) => ({ weight: 1, steps: [id] })) };
const STEPS = [send("first"), split, send("a"), send("b")];

test("moving down leads through every branch and out again", () => {
  const visited = [];
  for (let steps = STEPS; slotBeside(steps, "first", 1); ) {
    steps = moveStep(steps, "first", slotBeside(steps, "first", 1));
    visited.push(Object.values(slotOf(steps, "first")).join());
  }
  expect(visited).toEqual(["test,0,0", "test,0,1", "test,1,0", "test,1,1", "0,1"]);
});

test("a removed branch takes its steps", () => {
  expect(ids(replaceStep(STEPS, { ...split, branches: split.branches.slice(1) }))).toEqual([
    "first",
    "test",
    "b",
  ]);
});

test("a rename reaches the branch that names the step, and a taken id is refused", () => {
  expect(lineOf(renameStep(STEPS, "a", "c"), { owner: "test", branch: 0 })).toEqual(["c"]);
  expect(renameStep(STEPS, "a", "b")).toBe(STEPS);
});

test("a step that both branches share is drawn in each", () => {
  const shared = [{ id: "if", type: "condition", thenSteps: ["a"], elseSteps: ["a"] }, send("a")];
  const keys = layOut(shared).nodes.flatMap(({ key, stepId }) => (stepId === "a" ? key : []));
  expect(new Set(keys).size).toBe(2);
});
