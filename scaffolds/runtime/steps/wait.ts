import * as z from "zod/v4";
import { durationMs, durationWords } from "../config/duration.js";
import { COMMON_STEP_FIELDS, durationSchema, nameSchema, stepIdsSchema } from "../config/fields.js";
import { isoTime } from "../config/values.js";
import { type StepDescriptor, thenElseBranches } from "./descriptor.js";

/** An event is timed by the process that received it, whose clock may be ahead of the one that began the wait. */
const CLOCK_SKEW_MS = 120_000;

const waitStepSchema = z.object({
  ...COMMON_STEP_FIELDS,
  type: z.literal("wait").describe("Waits for an event for this recipient."),
  event: nameSchema.describe("The event to wait for, such as project.created or email.clicked."),
  timeout: durationSchema.describe("How long to wait, such as 3d."),
  thenSteps: stepIdsSchema.describe("Ids of the steps to run as soon as the event arrives."),
  elseSteps: stepIdsSchema.describe("Ids of the steps to run at the timeout."),
});

export const waitDescriptor: StepDescriptor<typeof waitStepSchema> = {
  schema: waitStepSchema,
  label: "Wait",
  summary: "Wait for an event",
  create: (id) => ({ id, type: "wait", event: "", timeout: "3d", thenSteps: [], elseSteps: [] }),
  describe: ({ event, timeout }) => `Wait up to ${durationWords(timeout)} for ${event || "…"}`,
  branches: (step) => thenElseBranches(step, "Event arrived", "Timed out"),

  whyUnreachable: ({ id, event }, branch, exitOn) =>
    branch === 0 && exitOn.includes(event)
      ? `${event} is in exitOn, so it ends the run before "${id}" can branch`
      : undefined,

  run({ event, timeout }, { now, timer, inbox }) {
    if (timer === undefined) {
      const until = now + durationMs(timeout);
      return { do: "start-timer", until, why: `for ${event}, until ${isoTime(until)}` };
    }
    const arrived = inbox().find((entry) => entry.event === event && entry.at <= timer + CLOCK_SKEW_MS);
    if (arrived) return { do: "branch", index: 0, why: `${event} at ${isoTime(arrived.at)}`, take: arrived };
    if (now < timer) return { do: "sleep", until: timer, event };
    return { do: "branch", index: 1, why: `${event} did not arrive within ${durationWords(timeout)}` };
  },

  waitTime({ timeout }, branch) {
    const length = durationMs(timeout) || 0;
    return [branch === 0 ? 0 : length, length];
  },

  awaitedEvent: (step) => step.event,

  wizard: {
    wait: {
      async ask(prompts) {
        const event = await prompts.name("For which event? (such as project.created or email.clicked)");
        const timeout = await prompts.duration("For how long at most?", "3d");
        return { id: `wait for ${event}`, type: "wait", event, timeout };
      },
    },
  },
};
