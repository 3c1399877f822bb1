import * as z from "zod/v4";
import { parseMailbox } from "../mail/address.js";
import { stepSchema } from "../steps/index.js";
import { durationSchema, nameSchema } from "./fields.js";
import { PROVIDERS } from "./provider-names.js";

export const CONFIG_VERSION = 1;
export const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"] as const;

const mailbox = z.string().refine((text) => parseMailbox(text) !== undefined, "Not an email address");
const clockTime = z.string().regex(/^(([01]\d|2[0-3]):[0-5]\d|24:00)$/, "A time is HH:MM, such as 09:00");

const triggerSchema = z.discriminatedUnion("type", [
  z.object({ type: z.literal("event"), event: nameSchema }),
  z.object({
    type: z.literal("schedule"),
    cron: nameSchema,
    timezone: nameSchema.optional(),
    to: z.union([mailbox, z.array(mailbox)]).optional(),
  }),
  z.object({ type: z.literal("manual") }),
]);

export const automationSchema = z.object({
  id: nameSchema,
  name: z.string().optional(),
  enabled: z.boolean().optional(),
  kind: z.enum(["marketing", "transactional"]).optional(),
  topic: nameSchema.optional(),
  trigger: triggerSchema,
  exitOn: z.array(nameSchema).optional(),
  reentry: z.enum(["never", "after-finish", "always"]).optional(),
  key: nameSchema.optional(),
  sendWindow: z
    .object({
      days: z.array(z.enum(DAYS)).min(1).optional(),
      from: clockTime.optional(),
      to: clockTime.optional(),
      timezone: nameSchema.optional(),
      timezoneField: nameSchema.optional(),
    })
    .optional(),
  steps: z.array(stepSchema).max(500),
});

export const configSchema = z.object({
  version: z.literal(CONFIG_VERSION).optional(),
  provider: z.object({ adapter: z.enum(PROVIDERS), from: mailbox, replyTo: mailbox.optional() }),
  frequencyCap: z.object({ max: z.number().int().min(1), per: durationSchema }).optional(),
  check: z.object({ ignore: z.array(nameSchema) }).optional(),
  automations: z.array(automationSchema).default([]),
});

export type Config = z.infer<typeof configSchema>;
export type Automation = z.infer<typeof automationSchema>;
/** What the app runs with. An invalid automation is switched off, and `invalid` says what is wrong. */
export type RunningConfig = Omit<Config, "automations"> & {
  automations: (Automation & { invalid?: string })[];
};
export type Trigger = Automation["trigger"];
export type Step = z.infer<typeof stepSchema>;
export type StepOf<Type extends Step["type"]> = Extract<Step, { type: Type }>;
