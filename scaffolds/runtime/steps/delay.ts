import * as z from "zod/v4";
import { durationMs, durationWords } from "../config/duration.js";
import { COMMON_STEP_FIELDS, durationSchema, nameSchema, offsetSchema } from "../config/fields.js";
import { isoTime, parseTime, showValue } from "../config/values.js";
import { readPath } from "../mail/data.js";
import type { StepDescriptor } from "./descriptor.js";

const delayStepSchema = z.object({
  ...COMMON_STEP_FIELDS,
  type: z.literal("delay").describe("Waits for a duration, or until a time in the data."),
  duration: durationSchema.optional().describe("A number and s, m, h, d or w, such as 2d."),
  until: nameSchema
    .optional()
    .describe("In place of `duration`: the field that holds the time to wait for, such as trial.endsAt."),
  offset: offsetSchema.optional().describe("Moves `until`: -3d is three days before it."),
});

/** Such as "3 days before trial.endsAt". */
export function describeUntil({ until, offset }: z.input<typeof delayStepSchema>): string {
  const side = offset?.startsWith("-") ? "before" : "after";
  const shift = offset ? `${durationWords(offset.replace(/^[+-]/, ""))} ${side} ` : "";
  return shift + (until || "…");
}

export const delayDescriptor: StepDescriptor<typeof delayStepSchema> = {
  schema: delayStepSchema,
  label: "Delay",
  summary: "Wait for some time",
  create: (id) => ({ id, type: "delay", duration: "1d" }),
  describe: (step) =>
    step.until === undefined ? `Wait ${durationWords(step.duration)}` : `Wait until ${describeUntil(step)}`,
  branches: () => [],

  check({ duration, until, offset }) {
    if ((duration === undefined) === (until === undefined)) {
      const hint = 'Give one: "duration": "2d", or "until": "trial.endsAt".';
      return { field: "duration", message: 'A delay needs either "duration" or "until"', hint };
    }
    if (offset === undefined || until !== undefined) return undefined;
    const hint = "Remove the offset, and change the duration instead.";
    return { field: "offset", message: '"offset" works only with "until"', hint };
  },

  run(step, { now, timer, data }) {
    if (timer !== undefined && now < timer) return { do: "sleep", until: timer };
    if (step.until === undefined) {
      if (timer !== undefined) return { do: "continue" };
      const until = now + durationMs(step.duration ?? "0s");
      return {
        do: "start-timer",
        until,
        why: `for ${durationWords(step.duration)}, until ${isoTime(until)}`,
      };
    }

    const found = readPath(data, step.until);
    const until = (parseTime(found) ?? Number.NaN) + durationMs(step.offset ?? "0s");
    // The field is read again on waking, so that a trial that was extended moves its reminder.
    if (timer !== undefined && !(until > now)) return { do: "continue" };
    if (Number.isNaN(until)) {
      const why = `${step.until} is ${showValue(found)}, but must be a time such as 2030-01-31T09:00:00Z`;
      return { do: "fail", why };
    }
    const past = until > now ? "" : ", which has already passed";
    return { do: "start-timer", until, why: `until ${isoTime(until)} (${describeUntil(step)})${past}` };
  },

  waitTime({ duration = "", until }) {
    const length = durationMs(duration) || 0;
    return [length, until === undefined ? length : Number.POSITIVE_INFINITY];
  },

  sampleData: ({ until = "" }, now) => [[until, isoTime(now + durationMs("2w")).slice(0, 10)]],

  wizard: {
    delay: {
      async ask(prompts) {
        const duration = await prompts.duration("For how long? (30m, 4h, 2d, 1w)", "1d");
        return { id: `wait ${duration}`, type: "delay", duration };
      },
    },
    until: {
      summary: "Wait until a time in the data, such as the end of a trial",
      async ask(prompts) {
        const until = await prompts.name("Which field holds the time? (such as trial.endsAt)");
        const offset = await prompts.optionalOffset("Any offset? (-3d is three days before; empty for none)");
        return { id: `until ${until}`, type: "delay", until, offset };
      },
    },
  },
};
