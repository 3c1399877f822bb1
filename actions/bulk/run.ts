import { readdirSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { type List, openList } from "../../core/campaign/lists/read.js";
import { bytesSource, fileSource } from "../../core/campaign/lists/source.js";
import { givenPath } from "../../core/host/given-path.js";
import { findTemplate, templatesDir } from "../../core/templates/find.js";
import { listTemplates } from "../../core/templates/list.js";
import type { Context, Result } from "../action.js";
import { wrongCall } from "../question.js";
import { sentLogFile } from "../../core/campaign/sent-log/erase.js";
import { plural } from "../table.js";
import { runCampaign } from "../../core/campaign/campaign.js";
import { type BulkAnswers, type Given, questions } from "./questions.js";
import { withFlags } from "../../core/campaign/limits.js";
import { sendTestMails } from "../../core/campaign/test-mail.js";

const ONE_SEND_ONLY = [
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

const among = (choices: string[]): { choices?: string[] } => (choices.length > 0 ? { choices } : {});

async function open(context: Context, file: string, given: Given): Promise<List> {
  if (file === "-") return openList(bytesSource(await context.terminal.readInput(), "Standard input"), given);
  return openList(fileSource(givenPath(file, context), file), given);
}

export async function runBulk(context: Context, answers: BulkAnswers): Promise<Result> {
  // Left alone, V8 lets sent mails pile up to four times the live heap before it collects them.
  setFlagsFromString("--heap-growing-percent=50");
  const { given, need } = answers;
  const env = withFlags(context.env, given);
  const { limit, test, automation } = given;
  const logFile = sentLogFile(context.cwd, env);
  const files = among(
    given.file ? [] : readdirSync(context.cwd).filter((name) => /\.(csv|tsv|xlsx)$/i.test(name)),
  );

  if (automation !== undefined) {
    const stray = ONE_SEND_ONLY.find((key) => given[key] !== undefined);
    if (stray)
      throw wrongCall(
        `${questions[stray].flag} doesn't go with --automation.`,
        "The automation and the app decide that. Leave one out.",
      );
    const list = await open(context, (await need({ file: files })).file, given);
    const job = (await import("../../core/campaign/enrolment.js")).createEnrolment(context, list, automation, given.campaign);
    return runCampaign(context, { job, list, logFile, limit });
  }

  const dir = templatesDir(context.cwd, given.templateDir);
  const templates = among(given.template ? [] : listTemplates(dir).map(({ name }) => name));
  const { file, template } = await need({ file: files, template: templates });
  const found = findTemplate(dir, template);
  const list = await open(context, file, given);
  const job = await (await import("../../core/campaign/mailing.js")).createMailing(context, answers, env, list, found);

  async function sendTest(to: string): Promise<Result> {
    const sent = await sendTestMails(job.sender, list, to, limit);
    const text = `${plural(sent, "test mail")} for ${to}: ${job.words.done}. The list got nothing, and the sent log is unchanged.`;
    return { data: { test: { to, sent } }, text };
  }
  return runCampaign(context, {
    job,
    list,
    logFile,
    limit,
    sendTest: test === undefined ? undefined : () => sendTest(test),
  });
}
