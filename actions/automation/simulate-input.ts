import * as z from "zod/v4";
import { guessDuration } from "../../host/config/guess-duration.js";
import { parseJson } from "../../host/json.js";
import { DURATION, durationMs, MAX_DURATION_MS } from "../../scaffolds/config/duration.js";
import { jsonPath } from "../../scaffolds/config/parse.js";
import { readTime } from "../../scaffolds/engine/decide.js";
import type { SimulatedEvent } from "../../scaffolds/engine/simulate.js";
import { parseMailbox } from "../../scaffolds/runtime/address.js";
import { type Data, isRecord } from "../../scaffolds/runtime/data.js";
import { isEmailError } from "../../scaffolds/runtime/errors.js";
import { parsed, text, wrongCall } from "../question.js";
import { id } from "./questions.js";

const DATA_HINT = `Write it like --data '{"name":"Ada"}'.`;
const EVENTS_HINT = `Write it like --events '[{"after":"30m","event":"order.placed"},{"after":"1d","data":{"paid":true}}]'.`;

const eventsSchema = z.array(
  z.strictObject({
    after: z.string(),
    event: z.string().optional(),
    data: z.record(z.string(), z.unknown()).optional(),
  }),
);

function jsonFlag(typed: string, flag: string, hint: string): unknown {
  try {
    return parseJson(typed, flag);
  } catch (error) {
    throw isEmailError(error) ? wrongCall(error.message, hint) : error;
  }
}

function parseData(typed: string): Data {
  const json = jsonFlag(typed, "--data", DATA_HINT);
  if (isRecord(json)) return json;
  throw wrongCall("--data has to be a JSON object.", DATA_HINT);
}

function parseEvents(typed: string): SimulatedEvent[] {
  const { data: events = [], error } = eventsSchema.safeParse(jsonFlag(typed, "--events", EVENTS_HINT));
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
  const time = readTime(typed);
  if (time !== undefined) return time;
  throw wrongCall(`--at can't be ${JSON.stringify(typed)}.`, "Write it like 2030-01-31T09:00:00Z.");
}

function parseRecipient(typed: string): string {
  if (parseMailbox(typed)) return typed;
  throw wrongCall(`--to can't be ${JSON.stringify(typed)}.`, "Give one address, such as ada@example.com.");
}

export const questions = {
  id,
  data: parsed({ flag: "--data", prompt: "The trigger's data, as JSON", parse: parseData }),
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
  to: text({ flag: "--to", prompt: "The recipient, who decides each split's arm", parse: parseRecipient }),
};
