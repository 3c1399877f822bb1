import { PROVIDERS } from "../../scaffolds/runtime/config/schema.js";
import type { Answers } from "../action.js";
import { addressQuestions } from "../addresses.js";
import { parseAddress } from "../parse-flag.js";
import { choice, filled, parsed, type Question, text, toggle, wrongCall } from "../question.js";

const HOUR_MS = 3_600_000;

interface NumberRule {
  flag: string;
  variable?: string;
  prompt: string;
  least: number;
  most?: number;
  fractions?: boolean;
}

export const NUMBERS = {
  maxPerSecond: {
    flag: "--max-per-second",
    variable: "SES_MAX_PER_SECOND",
    prompt: "Attempts a second: 14, or the provider's lower limit",
    least: 0.001,
    fractions: true,
  },
  concurrency: {
    flag: "--concurrency",
    variable: "SEND_CONCURRENCY",
    prompt: "Mails in flight: 25",
    least: 1,
    most: 10_000,
  },
  batchSize: { flag: "--batch-size", variable: "BATCH_SIZE", prompt: "Rows in a batch: 10", least: 1 },
  batchDelayMs: {
    flag: "--batch-delay-ms",
    variable: "BATCH_DELAY_MS",
    prompt: "The pause between batches: 1200",
    least: 0,
    most: 24 * HOUR_MS,
  },
  maxAttempts: {
    flag: "--max-attempts",
    variable: "MAX_ATTEMPTS",
    prompt: "Attempts for one mail: 5",
    least: 1,
    most: 100,
  },
  baseDelayMs: {
    flag: "--base-delay-ms",
    variable: "BASE_DELAY_MS",
    prompt: "The first wait before a retry: 500",
    least: 0,
    most: HOUR_MS,
  },
  limit: { flag: "--limit", prompt: "Send to at most this many rows in this run", least: 0 },
} satisfies Record<string, NumberRule>;

/** `source` is the flag or the variable that held it. */
export function parseNumber(typed: string, source: string, { least, most, fractions }: NumberRule): number {
  const value = (fractions ? /^\d*\.?\d+$/ : /^\d+$/).test(typed.trim()) ? Number(typed) : Number.NaN;
  if (value >= least && value <= (most ?? Number.MAX_SAFE_INTEGER)) return value;
  const range = most === undefined ? `of ${least} or more` : `from ${least} to ${most}`;
  throw wrongCall(
    `${source} can't be ${JSON.stringify(typed)}.`,
    `Give a ${fractions ? "" : "whole "}number ${range}.`,
  );
}

function number(rule: NumberRule): Question<number> {
  return parsed({
    flag: rule.flag,
    prompt: rule.prompt,
    parse: (typed) => parseNumber(typed, rule.flag, rule),
  });
}

function address(flag: string, prompt: string): Question<string> {
  return text({ flag, prompt, parse: (typed) => parseAddress(typed, flag) });
}

export const questions = {
  file: filled("--file", "Which list? (CSV or .xlsx)"),
  template: filled("--template", "Which template?"),
  templateDir: text({ flag: "--template-dir", prompt: "The folder of templates: emails, else templates" }),
  automation: filled("--automation", "Enrol the rows in this automation, in place of one send"),
  campaign: filled("--campaign", "Its name in the sent log: the template's name"),
  provider: choice({ flag: "--provider", prompt: "The config's, else ses", choices: PROVIDERS }),
  from: address("--from", "Which address is it from?"),
  fromName: text({ flag: "--from-name", prompt: "The sender's name" }),
  replyTo: address("--reply-to", "Where replies go"),
  subject: filled("--subject", "Takes {{column}}. Left out, the template's, else the subject column"),
  region: filled("--region", "The AWS region, for SES"),
  configurationSet: text({ flag: "--configuration-set", prompt: "The SES configuration set" }),
  unsubscribeBaseUrl: filled("--unsubscribe-base-url", "The address of the unsubscribe page"),
  unsubscribeSecret: text({ flag: "--unsubscribe-secret", prompt: "Signs each unsubscribe link" }),
  maxPerSecond: number(NUMBERS.maxPerSecond),
  concurrency: number(NUMBERS.concurrency),
  batchSize: number(NUMBERS.batchSize),
  batchDelayMs: number(NUMBERS.batchDelayMs),
  maxAttempts: number(NUMBERS.maxAttempts),
  baseDelayMs: number(NUMBERS.baseDelayMs),
  sentLogFile: filled("--sent-log-file", "The record of who has had it: .sent-emails.jsonl"),
  limit: number(NUMBERS.limit),
  test: address("--test", "Send the first row's mail, or with --limit that many, to this address only"),
  retryUnknown: toggle({
    flag: "--retry-unknown",
    prompt: "Also send to rows in doubt, who may get it twice",
  }),
  emailColumn: addressQuestions.emailColumn,
  encoding: addressQuestions.encoding,
  sheet: addressQuestions.sheet,
  fast: toggle({ flag: "--no-fast", prompt: "Render every row with React", default: true }),
};

export type BulkAnswers = Answers<typeof questions>;
export type Given = BulkAnswers["given"];
