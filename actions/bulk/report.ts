import { printable } from "../../core/host/config/describe.js";
import { hostPath } from "../../core/host/paths.js";
import { isEmailError, messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { Context, Result } from "../action.js";
import { plural } from "../table.js";
import type { Campaign, Ending } from "../../core/campaign/carry-out.js";
import type { Job } from "../../core/campaign/job.js";
import { countLines, examples, factLines, previewOf } from "./summary.js";

export type Description = Awaited<ReturnType<Job["describe"]>>;

function shown({ cwd }: Context, file: string): string {
  const path = hostPath(cwd, file);
  return path.startsWith("..") ? file : path;
}

/** What is about to happen, for the person who has to agree to it. */
export function planText(
  context: Context,
  campaign: Campaign,
  { facts, first }: Description,
  label: string,
): string {
  const { job, survey, suppressionLists, logFile } = campaign;
  const { counts, queued, capped, inDoubt } = survey;
  const { paint } = context.terminal;
  const { alreadySent, suppressed, duplicate, invalid } = counts.skipped;
  const doubtful = [...inDoubt.values()].map(({ row }) => ({ line: row.line, text: row.written }));
  const again = [...inDoubt.values()].some(job.repeats);
  const held = counts.pending + counts.unknown - queued;
  const lines = countLines([
    [queued, `to ${job.words.verb}`],
    [(again ? held : counts.pending - queued) - capped, "left for a later run"],
    [capped, "at the frequency cap", "left for a later run"],
    [
      counts.unknown,
      "in doubt",
      `${again ? "may be tried again" : "not sent again"}: ${examples(doubtful, counts.unknown)}`,
    ],
    [
      alreadySent,
      `already ${job.logged ? job.words.done : "sent"}`,
      "skipped; for a new campaign, pass --campaign NAME",
    ],
    [suppressed, "suppressed"],
    [duplicate, "duplicate", examples(survey.duplicateRows, duplicate)],
    [invalid, "invalid", examples(survey.invalidRows, invalid)],
  ]);
  const settings = factLines([
    ...(queued > 0 ? facts : []),
    ["Suppression", suppressionLists.join(" and ") || "no list was checked"],
    ["Sent log", shown(context, logFile) + (job.logged ? "" : " (read, not written)")],
  ]);
  const title = paint.bold(
    printable(`Campaign ${JSON.stringify(job.campaign)}: ${plural(counts.total, "row")} in ${label}`),
  );
  return [`${title}\n${lines}`, settings, ...(first ? [previewOf(first, paint)] : [])].join("\n\n");
}

export function replyData(
  context: Context,
  { job, survey, app, suppressionLists, problems, logFile }: Campaign,
): Record<string, unknown> {
  return {
    ...survey.counts,
    campaign: job.campaign,
    dryRun: context.dryRun,
    queued: survey.queued,
    capped: survey.capped,
    ...job.data(survey, app),
    suppressionLists,
    sentLog: shown(context, logFile),
    report: problems.file && shown(context, problems.file),
    invalidRows: survey.invalidRows,
    duplicateRows: survey.duplicateRows,
    failedRows: problems.named.failed,
    unknownRows: problems.named.unknown,
  };
}

function failureOf({ cause, troubled }: Ending, where: string): Result["failure"] {
  if (isEmailError(cause)) return { code: cause.code, message: cause.message, hint: cause.hint };
  if (cause !== undefined)
    return { code: "unexpected", message: messageOf(cause), hint: "Run the same command to go on." };
  if (troubled === 0) return undefined;
  const message = `${plural(troubled, "row")} failed or got no answer.`;
  return {
    code: "rows_failed",
    message,
    hint: `The reasons are in ${where}. The next run tries the failed rows again.`,
  };
}

/** What came of a run. */
export function endingOf(
  context: Context,
  campaign: Campaign,
  ending: Ending,
): Pick<Result, "text" | "failure" | "next"> {
  const { job, survey, problems } = campaign;
  const { sent, failed, unknown, pending, skipped } = survey.counts;
  const report = problems.file && shown(context, problems.file);
  const lines = countLines([
    [sent, job.words.done],
    [failed, "failed", examples(problems.named.failed, failed)],
    [unknown, "in doubt", examples(problems.named.unknown, unknown)],
    [
      pending,
      "pending",
      survey.capped > 0 ? `${survey.capped.toLocaleString("en")} at the frequency cap` : "",
    ],
    [Object.values(skipped).reduce((sum, count) => sum + count), "skipped"],
  ]);
  const failure = failureOf(ending, report ?? "the sent log");
  const title = context.terminal.paint.bold(ending.cause === undefined ? "Done" : "Stopped");
  const next =
    pending > 0 && !failure ? "Run it again for the rows that are left." : sent > 0 ? job.next : undefined;
  return {
    text: [title, lines, ...(report ? [`The failed and unknown rows are in ${report}`] : [])].join("\n"),
    ...(failure && { failure }),
    ...(next && { next }),
  };
}
