import { describe, expect, test } from "vitest";
import * as z from "zod/v4";
import { branchesOf } from "../config/branches.js";
import { advance, startPosition } from "../engine/step.js";
import { readPath } from "../mail/data.js";
import { descriptorOf, STEP_TYPES } from "./index.js";

/** The paths at which a JSON Schema gives this value a list of step ids. */
function idLists(schema, value, path = []) {
  if (schema.items?.type === "string" && schema.default) return [path.join(".")];
  if (schema.items)
    return (value ?? []).flatMap((item, index) => idLists(schema.items, item, [...path, index]));
  return Object.entries(schema.properties ?? {}).flatMap(([key, inner]) =>
    idLists(inner, value?.[key], [...path, key]),
  );
}

describe.each(STEP_TYPES)("the %s step", (type) => {
  const descriptor = descriptorOf(type);
  const step = descriptor.create("a", "welcome");
  const jsonSchema = z.toJSONSchema(descriptor.schema, { io: "input" });

  test("has help for every field", () => {
    expect(
      Object.keys(jsonSchema.properties).filter((key) => !jsonSchema.properties[key].description),
    ).toEqual([]);
  });

  test("gives every list of step ids as a branch, with its own label", () => {
    const branches = branchesOf(step);
    const paths = branches.map(({ path }) => path.replace(/\[(\d+)\]/g, ".$1"));
    expect(paths).toEqual(idLists(jsonSchema, step));
    // The editor recognises a broken branch by this ending.
    for (const path of paths) expect(path).toMatch(/[sS]teps$/);
    for (const [index, { steps }] of branches.entries()) expect(steps).toBe(readPath(step, paths[index]));
    expect(new Set(branches.map(({ label }) => label)).size).toBe(branches.length);
  });

  test("declares its timer and its event, if it has them", () => {
    const { next } = advance(startPosition({ id: "flow", steps: [step] }, "ada@example.com", {}), {}, 0);
    expect(descriptor.waitTime?.(step, 0)[1]).toBe(next.until);
    expect(descriptor.awaitedEvent?.(step)).toBe(next.event);
  });
});

test.each([
  [{ type: "delay", duration: "1d" }, "Wait 1 day"],
  [{ type: "delay", duration: "xd" }, "Wait …"],
  [{ type: "delay", until: "trial.endsAt", offset: "-3d" }, "Wait until 3 days before trial.endsAt"],
  [{ type: "condition", field: "seats", operator: "gt", value: 5 }, "If seats is more than 5"],
])("%j is described as %s", (step, words) => expect(descriptorOf(step.type).describe(step)).toBe(words));

test("a split follows its weights, and shows them as shares", () => {
  const step = { id: "ab", type: "split", branches: [{ weight: 1 }, { weight: 0 }, { weight: 2 }] };
  const counts = { A: 0, B: 0, C: 0 };
  for (let n = 0; n < 4000; n++) {
    const run = startPosition({ id: "flow", steps: [step] }, `p${n}@example.com`, {});
    counts[advance(run, {}, 0).history[0].outcome] += 1;
  }
  expect(counts.B).toBe(0);
  expect(counts.A / 4000).toBeCloseTo(1 / 3, 1);
  expect(branchesOf(step).map(({ title }) => title)).toEqual(["A (33.3%)", "B (0%)", "C (66.7%)"]);
});

test("a step of a type that this version lacks is an error, not a step without branches", () => {
  expect(() => branchesOf({ id: "a", type: "unheard-of" })).toThrow('no step type "unheard-of"');
});
