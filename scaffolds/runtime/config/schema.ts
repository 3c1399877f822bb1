import * as z from "zod/v4";
import { parseMailbox } from "../mail/address.js";
import { DURATION, durationMs, MAX_DURATION_MS, OFFSET } from "./duration.js";

export const CONFIG_VERSION = 1;
export const PROVIDERS = ["resend", "sendgrid", "nodemailer", "ses"] as const;
export const OPERATORS = ["equals", "notEquals", "gt", "lt", "contains", "exists"] as const;
export const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"] as const;

const nameSchema = z.string().min(1).max(200);
const mailbox = z.string().refine((text) => parseMailbox(text) !== undefined, "Not an email address");
const span = z
  .string()
  .refine((text) => !(Math.abs(durationMs(text)) > MAX_DURATION_MS), "Longer than 3650d");
const duration = span.regex(DURATION, "A duration is a number and s, m, h, d or w, such as 2d");
const clockTime = z.string().regex(/^(([01]\d|2[0-3]):[0-5]\d|24:00)$/, "A time is HH:MM, such as 09:00");
const stepIds = z.array(nameSchema).default([]);
const data = z.record(z.string(), z.unknown());

const sendStepSchema = z.object({
  id: nameSchema,
  type: z.literal("send"),
  template: nameSchema,
  subject: z.string().optional(),
  props: data.optional(),
});

const delayStep = z.object({
  id: nameSchema,
  type: z.literal("delay"),
  duration: duration.optional(),
  until: nameSchema.optional(),
  offset: span.regex(OFFSET, "An offset is a duration with an optional sign, such as -3d").optional(),
});

const conditionStep = z.object({
  id: nameSchema,
  type: z.literal("condition"),
  field: nameSchema,
  operator: z.enum(OPERATORS),
  value: z.unknown().optional(),
  thenSteps: stepIds,
  elseSteps: stepIds,
});

const waitStep = z.object({
  id: nameSchema,
  type: z.literal("wait"),
  event: nameSchema,
  timeout: duration,
  thenSteps: stepIds,
  elseSteps: stepIds,
});

const splitStep = z.object({
  id: nameSchema,
  type: z.literal("split"),
  branches: z
    .array(z.object({ weight: z.number().min(0), steps: stepIds }))
    .min(1)
    .max(26),
});

export const stepSchema = z.discriminatedUnion("type", [
  sendStepSchema,
  delayStep,
  conditionStep,
  waitStep,
  splitStep,
]);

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
  frequencyCap: z.object({ max: z.number().int().min(1), per: duration }).optional(),
  check: z.object({ ignore: z.array(nameSchema) }).optional(),
  automations: z.array(automationSchema).default([]),
});

export type Config = z.infer<typeof configSchema>;
export type Automation = z.infer<typeof automationSchema>;
/** What the app runs with. An automation with a fault is switched off, and `invalid` says what is wrong. */
export type RunningConfig = Omit<Config, "automations"> & {
  automations: (Automation & { invalid?: string })[];
};
export type Trigger = Automation["trigger"];
export type Step = z.infer<typeof stepSchema>;
export type StepOf<Type extends Step["type"]> = Extract<Step, { type: Type }>;
export type ProviderName = Config["provider"]["adapter"];
