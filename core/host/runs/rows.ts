import type { RunSummary } from "../../../scaffolds/runtime/engine/api.js";
import { type Run, summarize } from "../../../scaffolds/runtime/engine/records.js";
import type { Send } from "../../../scaffolds/runtime/mail/send-record.js";
import { DROPPED_REASON, RUN, SEND } from "../../../scaffolds/runtime/stores/sql/records.js";
import { shape } from "../../../scaffolds/runtime/stores/sql/shape.js";
import { sql } from "../../../scaffolds/runtime/stores/sql/sql.js";

/** A run without its data and kept events, which may hold tokens, or megabytes of a queued mail's attachments. */
export type ListedRun = Omit<Run, "data" | "inbox">;

const { data: _data, inbox: _inbox, ...LISTED_RUN } = RUN;
const { message: _message, ...LISTED_SEND } = SEND;

export const listedRuns = shape<ListedRun>(LISTED_RUN);

/** All but the stored message. */
export const SEND_COLUMNS = sql`${shape(LISTED_SEND).columns},
  delivered_at, opened_at, clicked_at, bounced_at, complained_at`;

/** The provider accepted this mail, and later said that it didn't send it. Its run has gone on. */
export function wasDropped({ status, reason = "" }: Send): boolean {
  return status === "failed" && reason.startsWith(DROPPED_REASON);
}

export const DROPPED = sql`(status = 'failed' AND reason LIKE ${`${DROPPED_REASON}%`})`;

/** Undefined unless the run is a mail from `queueEmail`. */
export function queuedTemplate({ plan }: ListedRun): string | undefined {
  const [step] = plan.steps;
  return plan.queued && step?.type === "send" ? step.template : undefined;
}

export function summarizeRun(run: ListedRun): RunSummary & { template?: string } {
  const template = queuedTemplate(run);
  return { ...summarize({ ...run, data: {}, inbox: [] }), ...(template !== undefined && { template }) };
}
