import { existsSync } from "node:fs";
import { EmailError, messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { FrequencyCap } from "../../scaffolds/runtime/mail/frequency-cap.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { plural } from "../host/words.js";
import { createAddressTable } from "./address-table.js";
import { type AppStore, openAppStore } from "./app-store.js";
import {
  type Batching,
  createStopControl,
  processQueue,
  type RowHandler,
  type StopControl,
} from "./batches.js";
import { createFailureReport, type FailureReport } from "./failure-report.js";
import { markCapped } from "./frequency-cap.js";
import { noAddresses } from "./lists/addresses.js";
import type { List } from "./lists/read.js";
import { type Preflight, type PreflightOptions, runPreflight } from "./preflight.js";
import { eraseForgotten } from "./sent-log/erase.js";
import { readHistory } from "./sent-log/history.js";
import { keepOutOfGit, knownSentLogs, rememberSentLog, sentLogFile } from "./sent-log/location.js";
import { lockCampaign, NO_LOG, openSentLog, type SentLog } from "./sent-log/write.js";
import { markSuppressed } from "./suppressions.js";

export interface CampaignContext {
  cwd: string;
  env: Env;
  now(): number;
  dryRun: boolean;
  /** What messages call the app's database. Never its URL. */
  database: string;
}

/** What a campaign does with each row: send one mail (`Mailing`), or start an automation's run (`Enrolment`). */
export interface RowProcessor extends Pick<PreflightOptions, "checkRow" | "shouldResend"> {
  /** The campaign's name in the sent log. */
  campaign: string;
  /** False for the outbox, which only reads the sent log. */
  writesLog: boolean;
  topic?: string | undefined;
  cap?: FrequencyCap | undefined;
  batching: Batching;
  /** The campaign adds its own warnings to this list. */
  warnings: string[];
  start(log: SentLog, app: AppStore, control: StopControl): Promise<RowHandler>;
  close(): Promise<void>;
}

export interface CampaignOptions {
  /** The most rows to process in this run. */
  limit: number | undefined;
  /** Pass true if `runCampaign` may follow. The lock keeps the sent log from changing after it was read. */
  lock: boolean;
}

/** A campaign whose whole list has been checked. */
export interface Campaign {
  list: List;
  processor: RowProcessor;
  /** `runCampaign` keeps its counts up to date. */
  preflight: Preflight;
  app: AppStore;
  /** The names of the suppression lists that were read. */
  suppressionLists: string[];
  failures: FailureReport;
  logFile: string;
  /** Releases the lock and the database. The caller closes the processor. */
  close(): Promise<void>;
}

export interface RunOptions {
  /** Stops the campaign once the rows in flight are finished. */
  interruption?: AbortSignal;
  onRowDone?(): void;
}

export interface CampaignResult {
  /** The error that stopped it early, if any. */
  stoppedBy?: unknown;
  /** The number of rows that this run left failed or in doubt. */
  problemRows: number;
}

function preflightWarnings({ list, processor, preflight, app, suppressionLists }: Campaign): string[] {
  const { guessedCell, sheetError } = preflight;
  const warnings: string[] = [];
  if (processor.cap && !app.store)
    warnings.push(
      "The frequency cap is not applied: it is counted in the app's database, and there is none here.",
    );
  if (suppressionLists.length === 0)
    warnings.push("No suppression list was checked, so people who have unsubscribed may get this mail.");
  if (guessedCell) {
    warnings.push(
      `${list.label} isn't UTF-8, and was read as Windows-1252. If ${JSON.stringify(guessedCell.slice(0, 60))} is wrong, pass --encoding.`,
    );
  }
  if (sheetError) {
    warnings.push(
      `${list.label}:${sheetError.line} has ${sheetError.text}, a spreadsheet error. The mail would show it as it is.`,
    );
  }
  return warnings;
}

function reportRowsInDoubt({ preflight, failures }: Campaign): void {
  for (const { row, reason } of preflight.inDoubt.values()) failures.add(row, "unknown", reason);
}

/** Reads the sent log, the suppression lists and the whole list. Sends nothing. */
export async function openCampaign(
  context: CampaignContext,
  list: List,
  processor: RowProcessor,
  { limit, lock }: CampaignOptions,
): Promise<Campaign> {
  const { campaign: name, cap, checkRow, shouldResend, warnings } = processor;
  const logFile = sentLogFile(context.cwd, context.env);
  const unlock = lock && processor.writesLog ? await lockCampaign(logFile, name) : undefined;
  let app: AppStore | undefined;
  const close = async (): Promise<void> => void (await Promise.allSettled([unlock?.(), app?.close()]));
  try {
    const table = createAddressTable();
    const { doubts, torn } = await readHistory(logFile, name, table);
    if (torn > 0) warnings.push(`Skipped ${plural(torn, "incomplete line")} in the sent log.`);
    app = await openAppStore(context);
    const suppressionLists = await markSuppressed(context, app, table, processor.topic);
    if (cap) await markCapped(list, table, app, { campaign: name, cap }, context.now);
    const preflight = await runPreflight(list, { table, doubts, limit, shouldResend, checkRow });
    if (preflight.counts.total === preflight.counts.skipped.invalid) throw noAddresses(list);
    const failures = createFailureReport(context, name, list);
    const campaign = { list, processor, preflight, app, suppressionLists, failures, logFile, close };
    warnings.push(...preflightWarnings(campaign));
    // A real run reports them at its end, because it may settle some.
    if (context.dryRun) reportRowsInDoubt(campaign);
    return campaign;
  } catch (error) {
    await close();
    throw error;
  }
}

async function processRows(
  { now }: CampaignContext,
  { processor, preflight, app, failures, logFile }: Campaign,
  { interruption, onRowDone = () => {} }: RunOptions,
): Promise<CampaignResult> {
  const control = createStopControl();
  const log = processor.writesLog ? openSentLog(logFile, processor.campaign, now) : NO_LOG;
  const cancel = (): void =>
    control.stop(new EmailError("cancelled", "Stopped on request. The same command goes on from here.", ""));
  if (interruption?.aborted) cancel();
  interruption?.addEventListener("abort", cancel);
  try {
    const handle = await processor.start(log, app, control);
    const options = { batching: processor.batching, control, failures, onRowDone };
    const problemRows = await processQueue(preflight, handle, options);
    return { stoppedBy: control.signal.reason, problemRows };
  } finally {
    interruption?.removeEventListener("abort", cancel);
    await log.close();
  }
}

/** The app's own `forget` can't reach the sent log. Also, a mail in flight during a `forget` logs the address again. */
async function eraseFromLogs(
  { cwd, env, now }: CampaignContext,
  { app, processor }: Campaign,
): Promise<void> {
  try {
    const store = await app.latest();
    if (store) await eraseForgotten(store, knownSentLogs(cwd, env), now);
  } catch (error) {
    processor.warnings.push(`People who were forgotten may still be in the sent log. ${messageOf(error)}`);
  }
}

/** Processes the queued rows. It keeps the sent log out of Git, and erases forgotten people from it. */
export async function runCampaign(
  context: CampaignContext,
  campaign: Campaign,
  options: RunOptions = {},
): Promise<CampaignResult> {
  const { cwd, env } = context;
  const { processor, preflight, failures, logFile } = campaign;
  const { warnings, writesLog } = processor;
  const hasRows = preflight.queued > 0;
  if (writesLog && (hasRows || existsSync(logFile)))
    warnings.push(...keepOutOfGit(cwd, env, logFile), ...rememberSentLog(cwd, logFile));
  const result = hasRows ? await processRows(context, campaign, options) : { problemRows: 0 };
  if (writesLog) await eraseFromLogs(context, campaign);
  reportRowsInDoubt(campaign);
  if (failures.writeError)
    warnings.push(`The report of failed rows can't be written: ${failures.writeError}`);
  return result;
}
