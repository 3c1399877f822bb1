import { readdirSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import {
  type Campaign,
  type CampaignContext,
  type CampaignResult,
  createEnrolment,
  createMailing,
  type Enrolment,
  type List,
  type Mailing,
  openCampaign,
  runCampaign,
} from "../../core/campaign/index.js";
import { findTemplate, templatesDir } from "../../core/templates/find.js";
import { listTemplates } from "../../core/templates/list.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Context, Result } from "../action.js";
import { openGivenList } from "../addresses.js";
import { needsInput } from "../needs-input.js";
import { parseAddress } from "../parse-flag.js";
import { toggle, wrongCall } from "../question.js";
import { plural } from "../table.js";
import { databaseName } from "../with-store.js";
import { type BulkAnswers, givenLimits, questions, withFlags } from "./questions.js";
import {
  type Description,
  describeEnrolment,
  describeMailing,
  finalReport,
  previewReport,
  progressLine,
  summaryText,
} from "./report.js";

const REDRAW_MS = 100;
const MAILING_ONLY = [
  "template",
  "subject",
  "test",
  "from",
  "fromName",
  "replyTo",
  "provider",
  "retryUnknown",
  "maxPerSecond",
  "concurrency",
  "batchSize",
  "batchDelayMs",
] as const;

type BulkContext = Context & CampaignContext;

const among = (choices: string[]): { choices?: string[] } => (choices.length > 0 ? { choices } : {});

/** Asks for the list, and for the template unless there is an automation. */
async function gather(
  context: BulkContext,
  { given, need }: BulkAnswers,
): Promise<{ list: List; processor: Mailing | Enrolment }> {
  const { cwd, env, terminal } = context;
  const files = among(given.file ? [] : readdirSync(cwd).filter((name) => /\.(csv|tsv|xlsx)$/i.test(name)));

  if (given.automation !== undefined) {
    const stray = MAILING_ONLY.find((key) => given[key] !== undefined);
    if (stray)
      throw wrongCall(
        `${questions[stray].flag} can't be used with --automation.`,
        "The automation and the app decide that. Leave one out.",
      );
    const list = await openGivenList(context, (await need({ file: files })).file, given);
    const options = { id: given.automation, campaign: given.campaign, log: terminal.say };
    return { list, processor: await createEnrolment(context, list, options) };
  }

  const dir = templatesDir(cwd, given.templateDir);
  const templates = among(given.template ? [] : listTemplates(dir).map(({ name }) => name));
  const answers = await need({ file: files, template: templates });
  const template = findTemplate(dir, answers.template);
  const list = await openGivenList(context, answers.file, given);
  const processor = await createMailing(context, list, {
    template,
    campaign: given.campaign,
    provider: given.provider,
    replyTo: given.replyTo,
    fast: given.fast,
    retryUnknown: given.retryUnknown,
    from: env.EMAIL_FROM && parseAddress(env.EMAIL_FROM, "EMAIL_FROM"),
    askForSender: async () => (await need({ from: {} })).from,
    limits: givenLimits(env, given),
    testOnly: given.test !== undefined,
  });
  return { list, processor };
}

async function confirm({ terminal }: Context, { preflight }: Campaign, prompt: string): Promise<void> {
  const question = toggle({ flag: "--yes", prompt, default: false });
  if (!terminal.interactive) {
    const error = needsInput("Nothing is sent without a yes.", "Check the summary, then pass --yes.", [
      question,
    ]);
    throw Object.assign(error, { details: { ...error.details, ...preflight.counts } });
  }
  if (!(await terminal.ask(question))) throw new EmailError("cancelled", "Cancelled. Nothing was sent.", "");
}

function runWithProgress(context: BulkContext, campaign: Campaign): Promise<CampaignResult> {
  const { terminal } = context;
  const { queued, counts } = campaign.preflight;
  const interruption = context.interruption();
  const sayStopping = (): void =>
    terminal.say("Stopping: the mails in flight are being finished. Ctrl-C again leaves them in doubt.");
  interruption.addEventListener("abort", sayStopping);
  return terminal.progress(`Working through ${plural(queued, "row")}`, (update) => {
    // The first batch has no pause before it, and would make the rate look higher than it is.
    const startedAt = performance.now() - campaign.processor.batching.batchDelayMs;
    let done = 0;
    const draw = (): void => update(progressLine(done, queued, performance.now() - startedAt, counts));
    const timer = setInterval(draw, REDRAW_MS);
    return runCampaign(context, campaign, { interruption, onRowDone: () => done++ }).finally(() => {
      clearInterval(timer);
      interruption.removeEventListener("abort", sayStopping);
    });
  });
}

async function confirmAndRun(
  context: BulkContext,
  campaign: Campaign,
  description: Description,
): Promise<Result> {
  const { terminal, yes } = context;
  const { warnings } = campaign.processor;
  const { queued, counts } = campaign.preflight;
  const warningLines = warnings.map((warning) => `${terminal.paint.yellow("Warning:")} ${warning}`);
  terminal.say(`${[summaryText(context, campaign, description), ...warningLines].join("\n\n")}\n`);
  const alreadyShown = terminal.interactive ? warnings.length : 0;
  if (queued > 0 && !yes) await confirm(context, campaign, description.question);
  const result = await (queued > 0 ? runWithProgress : runCampaign)(context, campaign);
  if (counts.unknown > 0) {
    warnings.push(
      `${plural(counts.unknown, "mail")} may or may not have gone. Look in the provider's log; --retry-unknown sends them again.`,
    );
  }
  return { ...finalReport(context, campaign, description, result), warnings: warnings.slice(alreadyShown) };
}

/** Checks the whole list, shows what will happen, asks, and does it. */
export async function runBulk(base: Context, answers: BulkAnswers): Promise<Result> {
  // By default V8 lets the heap grow to four times its live size before it collects the sent mails.
  setFlagsFromString("--heap-growing-percent=50");
  const { limit, test } = answers.given;
  const { terminal, dryRun, yes } = base;
  const context = { ...base, env: withFlags(base.env, answers.given), database: databaseName(base) };
  const { list, processor } = await gather(context, answers);
  let campaign: Campaign | undefined;
  try {
    const lock = !dryRun && test === undefined && (yes || terminal.interactive);
    campaign = await terminal.progress(`Checking ${list.label}`, () =>
      openCampaign(context, list, processor, { limit, lock }),
    );
    const description =
      processor.kind === "mailing"
        ? await describeMailing(processor, campaign)
        : describeEnrolment(processor, campaign, context.database);
    if (dryRun) return previewReport(context, campaign, description, "This was a dry run: nothing was sent.");
    if (test === undefined || processor.kind !== "mailing")
      return await confirmAndRun(context, campaign, description);
    const sent = await processor.sendTest(test, limit);
    const text = `${plural(sent, "test mail")} for ${test}: ${description.pastTense}. The list got nothing, and the sent log is unchanged.`;
    return previewReport(context, campaign, description, text, { test: { to: test, sent } });
  } finally {
    await Promise.allSettled([campaign?.close(), processor.close()]);
  }
}
