import * as z from "zod/v4";
import { COMMON_STEP_FIELDS, stepIdsSchema } from "../config/fields.js";
import { EmailError } from "../mail/errors.js";
import type { StepDescriptor } from "./descriptor.js";

/** One for each letter. */
export const MAX_SPLIT_BRANCHES = 26;

const splitStepSchema = z.object({
  ...COMMON_STEP_FIELDS,
  type: z.literal("split").describe("An A/B test. The same recipient always gets the same branch."),
  branches: z
    .array(
      z.object({
        weight: z.number().min(0).describe("This branch's share, relative to the others."),
        steps: stepIdsSchema.describe("Ids of this branch's steps."),
      }),
    )
    .min(1)
    .max(MAX_SPLIT_BRANCHES)
    .describe("The branches: A, B, and so on."),
});

type SplitStep = z.input<typeof splitStepSchema>;

function totalWeight({ branches }: SplitStep): number {
  return branches.reduce((sum, { weight }) => sum + weight, 0);
}

/** The percentage of people that a branch of this weight gets, to one decimal place. */
export function splitPercent(step: SplitStep, weight: number): number {
  return Math.round((1000 * weight) / totalWeight(step)) / 10 || 0;
}

function parseWeights(typed: string): number[] {
  const weights = (typed.match(/[^\s,/:%]+/g) ?? []).map(Number);
  const positive = weights.every((weight) => weight > 0 && Number.isFinite(weight));
  if (positive && weights.length >= 2 && weights.length <= MAX_SPLIT_BRANCHES) return weights;
  throw new EmailError("usage", "A split needs 2 to 26 numbers above 0.", "Write them like 50/50.");
}

function splitWith(id: string, weights: number[]): SplitStep {
  return { id, type: "split", branches: weights.map((weight) => ({ weight, steps: [] })) };
}

export const splitDescriptor: StepDescriptor<typeof splitStepSchema> = {
  schema: splitStepSchema,
  label: "Split",
  summary: "Run an A/B test",
  create: (id) => splitWith(id, [50, 50]),
  describe: ({ branches: { length } }) =>
    length === 2 ? "A/B test" : `Split ${length} ${length === 1 ? "way" : "ways"}`,

  branches: (step) =>
    step.branches.map(({ weight, steps = [] }, index) => {
      const label = String.fromCharCode(65 + index);
      return {
        label,
        title: `${label} (${splitPercent(step, weight)}%)`,
        path: `branches[${index}].steps`,
        steps,
      };
    }),

  check(step) {
    if (totalWeight(step) > 0) return undefined;
    const hint = "Give at least one branch a weight above 0.";
    return { field: "branches", message: "Every weight is 0", hint };
  },

  whyUnreachable: ({ id, branches }, branch) =>
    branches[branch]?.weight === 0 ? `its branch of "${id}" has the weight 0` : undefined,

  run(step, { draw }) {
    let rest = draw() * totalWeight(step);
    const index = step.branches.findIndex(({ weight }) => {
      rest -= weight;
      return rest < 0;
    });
    return { do: "branch", index: Math.max(index, 0), why: "chosen by the recipient's address" };
  },

  wizard: {
    split: {
      ask: (prompts) =>
        prompts.step("Each branch's share?", (typed) => splitWith("split", parseWeights(typed)), "50/50"),
    },
  },
};
