import type {
  Campaign,
  CampaignResult,
  Counts,
  Enrolment,
  Mailing,
  RowExample,
} from "../../core/campaign/index.js";
import { describeStep, printable } from "../../core/host/config/describe.js";
import { hostPath } from "../../core/host/paths.js";
import { isEmailError, messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { Message } from "../../scaffolds/runtime/mail/message.js";
import type { Context, Result, Terminal } from "../action.js";
import { plural, table } from "../table.js";

const PREVIEW_LINES = 14;
const BAR_WIDTH = 20;
const UNSUBSCRIBE = {
  signed: "a signed link for each row, with one click",
  fixed: "the fixed UNSUBSCRIBE_URL",
  none: "none",
};

/** The parts of the report that differ between a mailing and an enrolment. */
export interface Description {
  verb: string;
  pastTense: string;
  facts: [name: string, value: string][];
  firstMail?: Message | undefined;
  question: string;
  next?: string;
  /** More fields for the `--json` reply. */
  data(): Record<string, unknown>;
}

const figure = (count: number): string => count.toLocaleString("en");

function showDuration(seconds: number): string {
  if (seconds < 90) return `${Math.max(1, Math.round(seconds))} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function showRate(perSecond: number): string {
  return figure(perSecond < 10 ? Number(perSecond.toPrecision(2)) : Math.round(perSecond));
}

function examples(rows: RowExample[], count: number): string {
  const shown = rows.slice(0, 3).map(({ line, text }) => `line ${line} ${JSON.stringify(text.slice(0, 60))}`);
  return shown.join(", ") + (count > shown.length ? ", …" : "");
}

/** A line for each count above zero: the number, what it counts, and a note. */
function countLines(lines: [count: number, what: string, note?: string][]): string {
  const shown = lines.filter(([count], index) => count > 0 || index === 0);
  const width = Math.max(...shown.map(([count]) => figure(count).length));
  return table(shown.map(([count, what, note = ""]) => [figure(count).padStart(width + 2), what, note]));
}

export function factLines(facts: [name: string, value: string][]): string {
  return table(facts.map(([name, value]) => [`  ${name}`, value]));
}

function previewOf({ to, subject, text }: Message, { bold, dim }: Terminal["paint"]): string {
  const lines = text.trim().split(/\n+/);
  const shown = [...lines.slice(0, PREVIEW_LINES), ...(lines.length > PREVIEW_LINES ? ["…"] : [])];
  const cut = (line: string): string => printable(line.length > 160 ? `${line.slice(0, 160)}…` : line);
  const body = shown.map((line) => `  ${dim("│")} ${cut(line)}`);
  return [
    bold("The first mail"),
    factLines([
      ["To", to],
      ["Subject", subject],
    ]),
    ...body,
  ].join("\n");
}

export function progressLine(done: number, queued: number, elapsedMs: number, { failed }: Counts): string {
  const filled = Math.floor((BAR_WIDTH * done) / queued);
  const bar = `${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${figure(done)}/${figure(queued)}`;
  if (done === 0) return bar;
  const perSecond = (1000 * done) / Math.max(elapsedMs, 1);
  const left = `${showDuration((queued - done) / perSecond)} left`;
  return [bar, `${showRate(perSecond)}/s`, left, ...(failed > 0 ? [plural(failed, "failure")] : [])].join(
    " · ",
  );
}

function shownPath({ cwd }: Context, file: string): string {
  const path = hostPath(cwd, file);
  return path.startsWith("..") ? file : path;
}

export async function describeMailing(mailing: Mailing, campaign: Campaign): Promise<Description> {
  const { template, provider, from, limits } = mailing;
  const firstMail = await mailing.preview(campaign);
  const estimate = mailing.estimate(campaign);
  const { seconds, perSecond, boundBy } = estimate;
  const bound = `${boundBy} ${boundBy === "--batch-delay-ms" ? limits.batchDelayMs : limits.maxPerSecond}`;
  const { path, reason } = mailing.renderReport();
  const through = provider === "outbox" ? "the outbox, .email/outbox" : provider;
  return {
    verb: "send",
    pastTense: provider === "outbox" ? "written to .email/outbox" : "sent",
    facts: [
      ["From", `${from}, through ${through}`],
      [
        "Time",
        `about ${showDuration(seconds)}, at up to ${showRate(perSecond)} a second (bound by ${bound})`,
      ],
      ["Rendering", `${path}. ${reason}`],
      ["Unsubscribe", UNSUBSCRIBE[mailing.unsubscribe]],
    ],
    firstMail,
    question: `Send ${plural(campaign.preflight.queued, "mail")} through ${through}?`,
    data: () => ({ template, provider, from, estimate, render: mailing.renderReport() }),
  };
}

export function describeEnrolment(
  { automation: { id, steps } }: Enrolment,
  { preflight }: Campaign,
  database: string,
): Description {
  return {
    verb: "enrol",
    pastTense: "enrolled",
    facts: [
      ["Automation", `${id}, in ${database}`],
      ["First step", steps[0] ? describeStep(steps[0]) : "none"],
    ],
    question: `Enrol ${plural(preflight.queued, "person", "people")} in ${id}?`,
    next: "The app's worker, or its next tick, executes the runs. Follow them with `email-automater runs list`.",
    data: () => ({ automation: id, database, enrolled: preflight.counts.sent }),
  };
}

/** What is about to happen. It is shown before the user is asked to confirm. */
export function summaryText(context: Context, campaign: Campaign, description: Description): string {
  const { list, processor, preflight, suppressionLists, logFile } = campaign;
  const { verb, pastTense, facts, firstMail } = description;
  const { counts, queued, capped, inDoubt } = preflight;
  const { paint } = context.terminal;
  const { alreadySent, suppressed, duplicate, invalid } = counts.skipped;
  const doubtful = [...inDoubt.values()].map(({ row }) => ({ line: row.line, text: row.written }));
  const resends = [...inDoubt.values()].some(processor.shouldResend);
  const later = counts.pending + (resends ? counts.unknown : 0) - queued - capped;
  const lines = countLines([
    [queued, `to ${verb}`],
    [later, "left for a later run"],
    [capped, "at the frequency cap", "left for a later run"],
    [
      counts.unknown,
      "in doubt",
      `${resends ? "may be tried again" : "not sent again"}: ${examples(doubtful, counts.unknown)}`,
    ],
    [
      alreadySent,
      `already ${processor.writesLog ? pastTense : "sent"}`,
      "skipped; for a new campaign, pass --campaign NAME",
    ],
    [suppressed, "suppressed"],
    [duplicate, "duplicate", examples(preflight.duplicateRows, duplicate)],
    [invalid, "invalid", examples(preflight.invalidRows, invalid)],
  ]);
  const settings = factLines([
    ...(queued > 0 ? facts : []),
    ["Suppression", suppressionLists.join(" and ") || "no list was checked"],
    ["Sent log", shownPath(context, logFile) + (processor.writesLog ? "" : " (read, not written)")],
  ]);
  const title = paint.bold(
    printable(
      `Campaign ${JSON.stringify(processor.campaign)}: ${plural(counts.total, "row")} in ${list.label}`,
    ),
  );
  return [`${title}\n${lines}`, settings, ...(firstMail ? [previewOf(firstMail, paint)] : [])].join("\n\n");
}

function replyData(context: Context, campaign: Campaign, description: Description): Record<string, unknown> {
  const { processor, preflight, suppressionLists, failures, logFile } = campaign;
  const { alreadySent } = preflight.counts.skipped;
  const note = `Skipped ${plural(alreadySent, "row")} that the campaign ${JSON.stringify(processor.campaign)} has already reached. For a new campaign, pass --campaign NAME.`;
  return {
    ...preflight.counts,
    campaign: processor.campaign,
    dryRun: context.dryRun,
    queued: preflight.queued,
    capped: preflight.capped,
    ...description.data(),
    suppressionLists,
    sentLog: shownPath(context, logFile),
    report: failures.file && shownPath(context, failures.file),
    invalidRows: preflight.invalidRows,
    duplicateRows: preflight.duplicateRows,
    failedRows: failures.examples.failed,
    unknownRows: failures.examples.unknown,
    ...(alreadySent > 0 && { note }),
  };
}

/** For a dry run or a test, which leave the list unsent. */
export function previewReport(
  context: Context,
  campaign: Campaign,
  description: Description,
  lastLine: string,
  data: Record<string, unknown> = {},
): Result {
  return {
    data: { ...replyData(context, campaign, description), first: description.firstMail, ...data },
    text: `${summaryText(context, campaign, description)}\n\n${lastLine}`,
    warnings: campaign.processor.warnings,
  };
}

function failureOf({ stoppedBy: error, problemRows }: CampaignResult, where: string): Result["failure"] {
  if (isEmailError(error)) return { code: error.code, message: error.message, hint: error.hint };
  if (error !== undefined)
    return { code: "unexpected", message: messageOf(error), hint: "Run the same command to go on." };
  if (problemRows === 0) return undefined;
  return {
    code: "rows_failed",
    message: `${plural(problemRows, "row")} failed or got no answer.`,
    hint: `The reasons are in ${where}. The next run tries the failed rows again.`,
  };
}

export function finalReport(
  context: Context,
  campaign: Campaign,
  description: Description,
  result: CampaignResult,
): Result {
  const { preflight, failures } = campaign;
  const { sent, failed, unknown, pending, skipped } = preflight.counts;
  const report = failures.file && shownPath(context, failures.file);
  const lines = countLines([
    [sent, description.pastTense],
    [failed, "failed", examples(failures.examples.failed, failed)],
    [unknown, "in doubt", examples(failures.examples.unknown, unknown)],
    [pending, "pending", preflight.capped > 0 ? `${figure(preflight.capped)} at the frequency cap` : ""],
    [Object.values(skipped).reduce((sum, count) => sum + count), "skipped"],
  ]);
  const failure = failureOf(result, report ?? "the sent log");
  const title = context.terminal.paint.bold(result.stoppedBy === undefined ? "Done" : "Stopped");
  const next =
    pending > 0 && !failure
      ? "Run it again for the rows that are left."
      : sent > 0
        ? description.next
        : undefined;
  return {
    data: replyData(context, campaign, description),
    text: [title, lines, ...(report ? [`The failed and unknown rows are in ${report}`] : [])].join("\n"),
    ...(failure && { failure }),
    ...(next && { next }),
  };
}
