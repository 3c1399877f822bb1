import * as z from "zod/v4";
import { COMMON_STEP_FIELDS, nameSchema } from "../config/fields.js";
import { PLACEHOLDER } from "../mail/data.js";
import type { StepDescriptor } from "./descriptor.js";

const sendStepSchema = z.object({
  ...COMMON_STEP_FIELDS,
  type: z.literal("send").describe("Sends one mail."),
  template: nameSchema.describe("A template's file name without its extension, such as welcome."),
  subject: z
    .string()
    .optional()
    .describe("Replaces the template's own subject. {{path}} is filled from the run's data."),
  props: z
    .record(z.string(), z.unknown())
    .optional()
    .describe("Props for the template, in addition to the run's data. {{path}} is filled from that data."),
});

export type SendStep = z.infer<typeof sendStepSchema>;

export const sendDescriptor: StepDescriptor<typeof sendStepSchema> = {
  schema: sendStepSchema,
  label: "Send",
  summary: "Send a mail",
  create: (id, template) => ({ id, type: "send", template }),
  describe: ({ template, subject }) => `Send ${template}${subject ? `: "${subject}"` : ""}`,
  branches: () => [],
  run: (step) => ({ do: "send", step }),

  sampleData({ subject, props }) {
    const placeholders = `${subject} ${JSON.stringify(props)}`.matchAll(PLACEHOLDER);
    return Array.from(placeholders, ([, path = ""]) => [path, "Sample"]);
  },

  wizard: {
    send: {
      async ask(prompts) {
        const template = await prompts.template();
        const subject = await prompts.optionalText(
          "Subject? (may use {{name}}; empty for the template's own)",
        );
        return { id: template, type: "send", template, subject };
      },
    },
  },
};
