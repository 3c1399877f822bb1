import type { Problem } from "../../../scaffolds/runtime/config/check.js";
import { SCHEMA_HINT } from "../../../scaffolds/runtime/config/parse.js";
import { DAYS } from "../../../scaffolds/runtime/config/schema.js";
import { readPath } from "../../../scaffolds/runtime/mail/data.js";
import { didYouMean, nearest } from "../suggest.js";
import { guessDuration } from "./guess-duration.js";
import { choicesOf, type Place } from "./walk.js";

const OTHER_WORDS = new Map(
  Object.entries({
    equals: "= == === eq is",
    notEquals: "!= !== <> ne neq isnot not_equals",
    gt: "> greaterthan greater_than",
    lt: "< lessthan less_than",
    contains: "includes has",
    exists: "present isset",
    send: "email mail send_email sendemail",
    delay: "sleep pause",
    condition: "if branch",
    split: "ab abtest",
    schedule: "cron",
    nodemailer: "smtp",
    ses: "aws aws-ses",
  }).flatMap(([choice, words]) => words.split(" ").map((word) => [word, choice])),
);

const EXAMPLES: Record<string, string> = {
  provider: '{ "adapter": "resend", "from": "Acme <hello@example.com>" }',
  from: '"Acme <hello@example.com>"',
  replyTo: '"help@example.com"',
  to: '"team@example.com", or a list of addresses',
  trigger: '{ "type": "event", "event": "user.signup" }',
  steps: '[{ "id": "hello", "type": "send", "template": "welcome" }]',
  thenSteps: '["step-id"]',
  elseSteps: '["step-id"]',
  exitOn: '["order.paid"]',
  days: '["mon", "tue"]',
  duration: '"30m", "4h" or "2d"',
  timeout: '"30m", "4h" or "2d"',
  per: '"1d" or "1w"',
  offset: '"-3d" or "2h"',
};

const meant = (guess: string | undefined): string => (guess ? `Did you mean "${guess}"? ` : "");

function shown(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > 60 ? `${text.slice(0, 59).replace(/[\uD800-\uDBFF]$/, "")}…` : text;
}

function guessChoice(typed: string, choices: string[]): string | undefined {
  const word = typed.trim().toLowerCase();
  const day = DAYS.find((name) => word.startsWith(name));
  const known = [OTHER_WORDS.get(word), day].find((guess) => guess && choices.includes(guess));
  // `>=` and `gte` are close to `gt` in spelling, but mean something else.
  return known ?? (/^[a-z]/.test(word) && !/^[gl]te?$/.test(word) ? nearest(word, choices) : undefined);
}

function guessTimeZone(typed: string): string | undefined {
  const zones = Intl.supportedValuesOf("timeZone");
  const city = `/${typed.trim().toLowerCase().replaceAll(" ", "_")}`;
  return zones.find((zone) => zone.toLowerCase().endsWith(city)) ?? nearest(typed, [...zones, "UTC"]);
}

function stepIdsNear({ keys }: Place, json: unknown): string[] {
  const steps = readPath(json, keys.slice(0, keys.indexOf("steps") + 1).join("."));
  return Array.isArray(steps) ? steps.map((step) => String(readPath(step, "id"))) : [];
}

/** Rewrites a problem in plain words, with the value that was found and what was probably meant. */
export function explain(problem: Problem, place: Place, json: unknown): Problem {
  const { keys, value, schema } = place;
  const [key, typed] = [String(keys.at(-1)), typeof value === "string" ? value : ""];
  if (problem.message.startsWith("No step has")) {
    return { ...problem, hint: didYouMean(typed, stepIdsNear(place, json)) + problem.hint };
  }
  if (key === "timezone" && typed) return { ...problem, hint: meant(guessTimeZone(typed)) + problem.hint };
  if (problem.hint !== SCHEMA_HINT) return problem;

  const { path } = problem;
  const choices = choicesOf(schema);
  if (key === "version") return { path, message: `Can't be ${shown(value)}`, hint: 'Write "version": 1.' };
  if (choices.length > 0) {
    const message = value === undefined ? "Missing" : `Can't be ${shown(value)}`;
    return { path, message, hint: `${meant(guessChoice(typed, choices))}Use one of: ${choices.join(", ")}.` };
  }
  const example = keys.at(-2) === "sendWindow" && key !== "days" ? '"09:00"' : EXAMPLES[key];
  const hint = example && key !== "timezoneField" ? `Write it like ${example}.` : problem.hint;
  if (value === undefined) return { path, message: "Missing", hint: example ? hint : `Add "${key}".` };
  const guess = /^(duration|timeout|per|offset)$/.test(key) ? guessDuration(typed) : undefined;
  const usable = guess !== typed && (key === "offset" || !guess?.startsWith("-"));
  const wanted = /^Invalid input: expected (\w+)/.exec(problem.message)?.[1];
  const reason = wanted ? `Should be ${/^[aeiou]/.test(wanted) ? "an" : "a"} ${wanted}` : problem.message;
  return {
    path,
    message: `${reason} (found ${shown(value)})`,
    hint: meant(usable ? guess : undefined) + hint,
  };
}
