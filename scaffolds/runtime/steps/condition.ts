import * as z from "zod/v4";
import { COMMON_STEP_FIELDS, nameSchema, stepIdsSchema } from "../config/fields.js";
import { parseTypedValue } from "../config/values.js";
import { type StepDescriptor, thenElseBranches } from "./descriptor.js";
import { describeCondition, evaluateCondition, OPERATOR_NAMES, OPERATORS } from "./operators.js";

const conditionStepSchema = z.object({
  ...COMMON_STEP_FIELDS,
  type: z.literal("condition").describe("Chooses a branch from the run's data."),
  field: nameSchema.describe("A dotted path into the run's data, such as user.plan."),
  operator: z.enum(OPERATOR_NAMES).describe("How the field is compared with `value`."),
  value: z.unknown().optional().describe("What the field is compared with. `exists` needs none."),
  thenSteps: stepIdsSchema.describe("Ids of the steps to run when the condition is true."),
  elseSteps: stepIdsSchema.describe("Ids of the steps to run when it is false."),
});

export const conditionDescriptor: StepDescriptor<typeof conditionStepSchema> = {
  schema: conditionStepSchema,
  label: "Condition",
  summary: "Branch on the data",
  create: (id) => ({
    id,
    type: "condition",
    field: "",
    operator: "equals",
    value: true,
    thenSteps: [],
    elseSteps: [],
  }),
  describe: (step) => `If ${describeCondition(step)}`,
  branches: (step) => thenElseBranches(step, "Yes", "No"),

  check({ operator, value }) {
    const { unary, accepts } = OPERATORS[operator];
    if (!unary && value === undefined) {
      const hint = "Add the value to compare the field with.";
      return { field: "value", message: `${operator} needs a value`, hint };
    }
    if (!accepts || accepts.test(value)) return undefined;
    const hint = "Change the value, or use another operator.";
    return { field: "value", message: `The value must be ${accepts.expected}`, hint };
  },

  run(step, { data }) {
    const { met, why } = evaluateCondition(step, data);
    return { do: "branch", index: met ? 0 : 1, why };
  },

  sampleData: ({ field, value }) => [[field, value ?? true]],

  wizard: {
    condition: {
      async ask(prompts) {
        const field = await prompts.name("Which field? (such as user.plan)");
        const labels = Object.fromEntries(OPERATOR_NAMES.map((name) => [name, OPERATORS[name].words]));
        const operator = await prompts.pick(`${field} …`, OPERATOR_NAMES, labels);
        const step = { id: `if ${field}`, type: "condition" as const, field, operator };
        if (OPERATORS[operator].unary) return step;
        return prompts.step(`${field} ${labels[operator]} what?`, (typed) => ({
          ...step,
          value: parseTypedValue(typed),
        }));
      },
    },
  },
};
