import type { Limits } from "../../core/campaign/index.js";
import { PROVIDERS } from "../../scaffolds/runtime/config/provider-names.js";
import { parseMailbox } from "../../scaffolds/runtime/mail/address.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import type { Answers } from "../action.js";
import { addressQuestions } from "../addresses.js";
import { parseAddress } from "../parse-flag.js";
import { choice, filled, parsed, type Question, text, toggle, wrongCall } from "../question.js";

const HOUR_MS = 3_600_000;

interface NumberRule {
  flag: string;
  variable?: string;
  prompt: string;
  min: number;
  max?: number;
  fractions?: boolean;
}

const NUMBERS = {
  maxPerSecond: {
    flag: "--max-per-second",
    variable: "SES_MAX_PER_SECOND",
    prompt: "Attempts per second (default: 14, or the provider's lower limit)",
    min: 0.001,
    fractions: true,
  },
  concurrency: {
    flag: "--concurrency",
    variable: "SEND_CONCURRENCY",
    prompt: "Mails in flight (default: 25)",
    min: 1,
    max: 10_000,
  },
  batchSize: {
    flag: "--batch-size",
    variable: "BATCH_SIZE",
    prompt: "Rows in a batch (default: 10)",
    min: 1,
  },
  batchDelayMs: {
    flag: "--batch-delay-ms",
    variable: "BATCH_DELAY_MS",
    prompt: "The pause between batches (default: 1200)",
    min: 0,
    max: 24 * HOUR_MS,
  },
  maxAttempts: {
    flag: "--max-attempts",
    variable: "MAX_ATTEMPTS",
    prompt: "Attempts for one mail (default: 5)",
    min: 1,
    max: 100,
  },
  baseDelayMs: {
    flag: "--base-delay-ms",
    variable: "BASE_DELAY_MS",
    prompt: "The first wait before a retry (default: 500)",
    min: 0,
    max: HOUR_MS,
  },
  limit: { flag: "--limit", prompt: "Send to at most this many rows in this run", min: 0 },
} satisfies Record<string, NumberRule>;

/** `source` is the flag or the variable that held it. */
function parseNumber(typed: string, source: string, { min, max, fractions }: NumberRule): number {
  const value = (fractions ? /^\d*\.?\d+$/ : /^\d+$/).test(typed.trim()) ? Number(typed) : Number.NaN;
  if (value >= min && value <= (max ?? Number.MAX_SAFE_INTEGER)) return value;
  const range = max === undefined ? `of ${min} or more` : `from ${min} to ${max}`;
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
  templateDir: text({
    flag: "--template-dir",
    prompt: "The folder of templates (default: emails, else templates)",
  }),
  automation: filled("--automation", "Enrol the rows in this automation, instead of sending one mail"),
  campaign: filled("--campaign", "The campaign's name in the sent log (default: the template's name)"),
  provider: choice({
    flag: "--provider",
    prompt: "The provider (default: the config's, else ses)",
    choices: PROVIDERS,
  }),
  from: address("--from", "Which address is it from?"),
  fromName: text({ flag: "--from-name", prompt: "The sender's name" }),
  replyTo: address("--reply-to", "Where replies go"),
  subject: filled(
    "--subject",
    "The subject; may use {{column}} (default: the template's, else the subject column)",
  ),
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
  sentLogFile: filled("--sent-log-file", "The log of who was mailed (default: .sent-emails.jsonl)"),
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
type Given = BulkAnswers["given"];

const VARIABLES = {
  from: "EMAIL_FROM",
  fromName: "EMAIL_FROM_NAME",
  subject: "EMAIL_SUBJECT",
  region: "AWS_REGION",
  configurationSet: "SES_CONFIGURATION_SET",
  unsubscribeBaseUrl: "UNSUBSCRIBE_BASE_URL",
  unsubscribeSecret: "UNSUBSCRIBE_SECRET",
  sentLogFile: "SENT_LOG_FILE",
} as const;

/** The environment, with each flag overriding its variable. An empty variable counts as unset. */
export function withFlags(env: Env, given: Given): Env {
  const flags: Record<string, unknown> = given;
  const set = Object.entries(VARIABLES).map(([key, name]) => [name, (flags[key] ?? env[name]) || undefined]);
  const namedByFlag = given.fromName === undefined && parseMailbox(given.from ?? "")?.name;
  // SES_REGION wins over AWS_REGION, and the flag over both.
  const region = given.region ? { SES_REGION: given.region } : {};
  return {
    ...env,
    ...Object.fromEntries(set),
    ...region,
    ...(namedByFlag && { EMAIL_FROM_NAME: undefined }),
  };
}

/** The limits that a flag or its variable sets. */
export function givenLimits(env: Env, given: Given): Partial<Limits> {
  function limit(key: keyof Limits): number | undefined {
    const rule = NUMBERS[key];
    const typed = env[rule.variable]?.trim();
    return given[key] ?? (typed ? parseNumber(typed, rule.variable, rule) : undefined);
  }
  return {
    maxPerSecond: limit("maxPerSecond"),
    concurrency: limit("concurrency"),
    batchSize: limit("batchSize"),
    batchDelayMs: limit("batchDelayMs"),
    maxAttempts: limit("maxAttempts"),
    baseDelayMs: limit("baseDelayMs"),
  };
}

const LIST = /["'`“]([^"'`”]+\.(?:csv|tsv|xlsx|txt))["'`”]|([^\s"'`(]+\.(?:csv|tsv|xlsx|txt))\b/i;
const TEMPLATES = [
  /([\w./-]+\.[jt]sx)\b/gi,
  /\b(?:the|our|my|using|with) ["'`]?([\w/-]+)["'`]? template\b/gi,
  /\btemplate:? ["'`]?([\w/-]+)/gi,
  /\b(?:send|blast|mail) (?:out )?(?:the |our |my )?["'`]?([\w/-]+)["'`]?(?: e?-?mail)? to\b/gi,
];
const NO_NAME =
  /^(an?|the|our|my|this|that|it|to|for|from|and|with|out|e?-?mails?|bulk|mass|campaign|blast|template)$/i;

/** Finds the list and the template in a request in plain words. With `--automation`, it looks for no template. */
export function fromWords(
  words: string,
  { automation }: { automation?: string | undefined } = {},
): { file?: string; template?: string } {
  const list = LIST.exec(words);
  const file = list?.[1] ?? list?.[2];
  const rest = words.replace(LIST, ",");
  const template = TEMPLATES.flatMap((pattern) => [...rest.matchAll(pattern)])
    .map(([, name = ""]) => name)
    .find((name) => !NO_NAME.test(name));
  return { ...(file && { file }), ...(template && automation === undefined && { template }) };
}
