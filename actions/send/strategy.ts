import { STRATEGIES, strategyName, suggestStrategy } from "../../core/host/generate/delays/index.js";
import type { Strategy } from "../../core/host/generate/delays/strategy.js";
import type { Host } from "../../core/host/host.js";
import type { SendSetup } from "../../core/host/manifest.js";
import type { Answers, AnswersTo } from "../action.js";
import { choice, wrongCall } from "../question.js";

const BACKENDS = STRATEGIES.filter(({ name, delay }) => name !== delay);
const names = (strategies: Strategy[]): string[] => strategies.map(({ name }) => name);
const labels = Object.fromEntries(STRATEGIES.map(({ name, label }) => [name, label]));

export const strategyQuestions = {
  delay: choice<string>({
    flag: "--delay",
    prompt: "What should wake a run after a delay?",
    choices: ["inline", "queue", "cron", "serverless", "none"],
    labels: {
      ...labels,
      queue: "BullMQ or SQS, with a worker",
      serverless: "Vercel Cron or AWS Step Functions",
      none: "No automations: sendEmail alone, with no database or route",
    },
  }),
  backend: choice({
    flag: "--backend",
    prompt: "Which queue or serverless engine?",
    choices: ["queue", "serverless"].flatMap((kind) => names(BACKENDS.filter(({ delay }) => delay === kind))),
    labels,
  }),
};

type Questions = typeof strategyQuestions;

export function strategyFromWords(words: string): Partial<AnswersTo<Questions>> {
  if (/\b(no|without( an?| any)?) (engine|database|db|automations|sequences)\b/i.test(words))
    return { delay: "none" };
  const named = STRATEGIES.find((strategy) => strategy.words.test(words));
  if (named) return BACKENDS.includes(named) ? { backend: named.name } : { delay: named.delay };
  if (/\bqueue[sd]?\b/i.test(words)) return { delay: "queue" };
  return /\bserverless\b/i.test(words) ? { delay: "serverless" } : {};
}

function wrongPair(delay: string, backend: Strategy): Error {
  const fitting = names(BACKENDS.filter((strategy) => strategy.delay === delay));
  const other = fitting.length > 0 ? `pass --backend ${fitting.join(" or ")}` : "leave --backend out";
  return wrongCall(
    `--backend ${backend.name} goes with --delay ${backend.delay}, not ${delay}.`,
    `Leave --delay out, or ${other}.`,
  );
}

export function currentStrategy(before: SendSetup | undefined): Strategy | undefined {
  if (!before) return undefined;
  return STRATEGIES.find(({ name }) => name === strategyName(before));
}

/** What was asked for, else what the host has now, else an answer whose default fits the host. Undefined for `none`. */
export async function chooseStrategy(
  host: Host,
  current: Strategy | undefined,
  { given, need }: Answers<Questions>,
): Promise<Strategy | undefined> {
  const backend = BACKENDS.find(({ name }) => name === given.backend);
  if (backend && given.delay && given.delay !== backend.delay) throw wrongPair(given.delay, backend);
  if (backend) return backend;
  if (current && (given.delay ?? current.delay) === current.delay) return current;

  const found = suggestStrategy(host, STRATEGIES);
  const reason = found ? ` The app has ${found.sign}, so ${found.strategy.name} fits.` : "";
  const { delay } = await need({
    delay: { prompt: strategyQuestions.delay.prompt + reason, default: found?.strategy.delay ?? "inline" },
  });
  if (delay === "none") return undefined;
  const fitting = STRATEGIES.filter((strategy) => strategy.delay === delay);
  const choices = names(fitting);
  const suggested = suggestStrategy(host, fitting)?.strategy.name ?? choices[0];
  const name =
    fitting.length === 1 ? delay : (await need({ backend: { choices, default: suggested } })).backend;
  const strategy = fitting.find((candidate) => candidate.name === name);
  if (strategy) return strategy;
  throw wrongCall(
    `--backend ${name} doesn't go with --delay ${delay}.`,
    `Use one of: ${choices.join(", ")}.`,
  );
}
