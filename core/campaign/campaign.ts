import { existsSync } from "node:fs";
import type { List } from "./lists/read.js";
import { EmailError, messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { Context, Result } from "../../actions/action.js";
import { needsInput } from "../../actions/needs-input.js";
import { toggle } from "../../actions/question.js";
import { eraseForgotten, knownSentLogs, rememberSentLog } from "./sent-log/erase.js";
import { plural } from "../../actions/table.js";
import { createAddressTable } from "./address-table.js";
import { openAppStore } from "./app-store.js";
import { markCapped } from "./frequency-cap.js";
import { type Campaign, carryOut, type Ending } from "./carry-out.js";
import { keepOutOfGit } from "./sent-log/location.js";
import { readHistory } from "./sent-log/history.js";
import type { Job } from "./job.js";
import { createProblems } from "./failure-report.js";
import { endingOf, planText, replyData } from "../../actions/bulk/report.js";
import { markSuppressed } from "./mark-suppressed.js";
import { surveyList } from "./preflight.js";

export interface Order {
  job: Job;
  list: List;
  logFile: string;
  limit: number | undefined;
  /** Takes the place of the campaign itself, once the list has passed its checks. */
  sendTest?: (() => Promise<Pick<Result, "data" | "text">>) | undefined;
}

type Defer = (close: () => Promise<void>) => void;

async function prepare(
  context: Context,
  { job, list, logFile, limit }: Order,
  defer: Defer,
): Promise<Campaign> {
  const table = createAddressTable();
  const { doubts, torn } = await readHistory(logFile, job.campaign, table);
  const app = await openAppStore(context);
  defer(app.close);
  const suppressionLists = await markSuppressed(context.env, app, table, job.topic);
  if (job.cap) await markCapped(list, table, app, { ...job, cap: job.cap }, context.now);
  const survey = await surveyList(list, { table, doubts, limit, repeats: job.repeats, check: job.check });
  if (survey.counts.total === survey.counts.skipped.invalid) {
    const hint = "Check the file, or name the column with --email-column.";
    throw new EmailError("no_addresses", `${list.label} holds no email address.`, hint);
  }
  const { warnings } = job;
  if (torn > 0) warnings.push(`Passed over ${plural(torn, "torn line")} in the sent log.`);
  if (job.cap && !app.store)
    warnings.push(
      "The frequency cap is not applied: it is counted in the app's database, and there is none here.",
    );
  if (suppressionLists.length === 0)
    warnings.push("No suppression list was checked, so people who have unsubscribed may be on this one.");
  if (survey.guessed) {
    warnings.push(
      `${list.label} isn't UTF-8, and was read as Windows-1252. If ${JSON.stringify(survey.guessed.slice(0, 60))} is wrong, pass --encoding.`,
    );
  }
  if (survey.sheetError) {
    const { line, text } = survey.sheetError;
    warnings.push(
      `${list.label}:${line} has ${text}, a spreadsheet's error, which a mail would show as it is.`,
    );
  }
  return {
    job,
    survey,
    app,
    suppressionLists,
    logFile,
    problems: createProblems(context, job.campaign, list),
  };
}

async function confirm(context: Context, campaign: Campaign, prompt: string): Promise<void> {
  const { terminal } = context;
  const question = toggle({ flag: "--yes", prompt, default: false });
  if (!terminal.interactive) {
    const error = needsInput("Nothing is sent without a yes.", "Check the summary, then pass --yes.", [
      question,
    ]);
    throw Object.assign(error, { details: { ...error.details, ...campaign.survey.counts } });
  }
  if (!(await terminal.ask(question))) throw new EmailError("cancelled", "Cancelled. Nothing was sent.", "");
}

/** Sends, and leaves the log as it should be kept: out of Git, and with nobody in it who was forgotten. */
async function carryOutAndTidy(context: Context, campaign: Campaign): Promise<Ending> {
  const { job, survey, app, logFile } = campaign;
  if (job.logged && (survey.queued > 0 || existsSync(logFile))) {
    job.warnings.push(...keepOutOfGit(context, logFile), ...rememberSentLog(context, logFile));
  }
  const ending = survey.queued > 0 ? await carryOut(context, campaign) : { troubled: 0 };
  // The app's own `forget` can't reach the log, and a mail that was in flight during one has written to it since.
  try {
    const store = job.logged && (await app.latest());
    if (store) await eraseForgotten(store, knownSentLogs(context), context.now);
  } catch (error) {
    job.warnings.push(`People who were forgotten may still be in the sent log. ${messageOf(error)}`);
  }
  return ending;
}

async function run(context: Context, order: Order, defer: Defer): Promise<Result> {
  const { job, list, logFile, sendTest } = order;
  const { terminal, dryRun, yes } = context;
  // Before the log is read, and until the end: what was read then stays true.
  if (job.logged && !dryRun && !sendTest && (yes || terminal.interactive)) {
    defer(await (await import("./sent-log/lock.js")).lockCampaign(logFile, job.campaign));
  }
  const campaign = await terminal.progress(`Checking ${list.label}`, () => prepare(context, order, defer));
  const { survey, problems } = campaign;
  const description = await job.describe(survey, campaign.app);
  const plan = planText(context, campaign, description, list.label);
  const { warnings } = job;
  const { alreadySent } = survey.counts.skipped;
  const skipped = `Skipped ${plural(alreadySent, "row")} that the campaign ${JSON.stringify(job.campaign)} has already reached. For a new campaign, pass --campaign NAME.`;
  const data = (): Record<string, unknown> => ({
    ...replyData(context, campaign),
    first: description.first,
    ...(alreadySent > 0 && { note: skipped }),
  });
  const nameDoubts = (): void => {
    for (const { row, reason } of survey.inDoubt.values()) problems.add(row, "unknown", reason);
  };
  if (dryRun) {
    nameDoubts();
    return { data: data(), text: `${plan}\n\nThis was a dry run: nothing was sent.`, warnings };
  }
  if (sendTest) {
    const tried = await sendTest();
    return { data: { ...data(), ...tried.data }, text: `${plan}\n\n${tried.text}`, warnings };
  }

  terminal.say(
    `${[plan, ...warnings.map((warning) => `${terminal.paint.yellow("Warning:")} ${warning}`)].join("\n\n")}\n`,
  );
  const said = terminal.interactive ? warnings.length : 0;
  if (survey.queued > 0 && !yes) await confirm(context, campaign, description.question);
  const ending = await carryOutAndTidy(context, campaign);
  nameDoubts();
  if (problems.fault) warnings.push(`The report of failed rows can't be written: ${problems.fault}`);
  if (survey.counts.unknown > 0) {
    warnings.push(
      `${plural(survey.counts.unknown, "mail")} may or may not have gone. Look in the provider's log; --retry-unknown sends them again.`,
    );
  }
  return {
    data: { ...data(), first: undefined },
    ...endingOf(context, campaign, ending),
    warnings: warnings.slice(said),
  };
}

/** Checks the whole list, shows what will happen, asks, and does it. */
export async function runCampaign(context: Context, order: Order): Promise<Result> {
  const closers = [order.job.close];
  try {
    return await run(context, order, (close) => closers.push(close));
  } finally {
    await Promise.allSettled(closers.map((close) => close()));
  }
}
