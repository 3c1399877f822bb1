import * as z from "zod/v4";
import { guessDuration } from "../../core/host/config/guess-duration.js";
import { DURATION, durationMs, MAX_DURATION_MS } from "../../scaffolds/runtime/config/duration.js";
import { jsonPath } from "../../scaffolds/runtime/config/parse.js";
import { parseTime } from "../../scaffolds/runtime/config/values.js";
import type { SimulatedEvent } from "../../scaffolds/runtime/engine/simulate.js";
import { parseAddress, parseJsonFlag, parseObject } from "../parse-flag.js";
import { parsed, text, wrongCall } from "../question.js";
import { id } from "./questions.js";

const EVENTS_HINT = `Write it like --events '[{"after":"30m","event":"order.placed"},{"after":"1d","data":{"paid":true}}]'.`;

const eventsSchema = z.array(
  z.strictObject({
    after: z.string(),
    event: z.string().optional(),
    data: z.record(z.string(), z.unknown()).optional(),
  }),
);

function parseEvents(typed: string): SimulatedEvent[] {
  const { data: events = [], error } = eventsSchema.safeParse(parseJsonFlag(typed, "--events", EVENTS_HINT));
  const [issue] = error?.issues ?? [];
  if (issue) throw wrongCall(`--events${jsonPath(issue.path)}: ${issue.message}.`, EVENTS_HINT);
  for (const [index, { after }] of events.entries()) {
    if (DURATION.test(after) && durationMs(after) <= MAX_DURATION_MS) continue;
    const guess = guessDuration(after);
    const hint = guess && guess !== after ? `Did you mean "${guess}"?` : EVENTS_HINT;
    throw wrongCall(
      `--events[${index}].after: ${JSON.stringify(after)} is not a duration of up to 3650d.`,
      hint,
    );
  }
  return events;
}

function parseStart(typed: string): number {
  const time = parseTime(typed);
  if (time !== undefined) return time;
  throw wrongCall(`--at can't be ${JSON.stringify(typed)}.`, "Write it like 2030-01-31T09:00:00Z.");
}

export const questions = {
  id,
  data: parsed({
    flag: "--data",
    prompt: "The trigger's data, as JSON",
    parse: (typed) => parseObject(typed, "--data"),
  }),
  at: parsed({
    flag: "--at",
    prompt: "When it starts, as an ISO time; unless given, now or a schedule's next time",
    parse: parseStart,
  }),
  events: parsed({
    flag: "--events",
    prompt: "What happens later, as JSON: [{after, event?, data?}]",
    parse: parseEvents,
  }),
  to: text({
    flag: "--to",
    prompt: "The recipient, whose address decides each split's branch",
    parse: (typed) => parseAddress(typed, "--to"),
  }),
};
