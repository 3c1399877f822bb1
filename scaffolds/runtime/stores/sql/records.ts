import { ERASED, type HistoryEntry, type Run } from "../../engine/records.js";
import type { Send } from "../../mail/send-record.js";
import { shape } from "./shape.js";
import { type Database, type Sql, sql } from "./sql.js";

/** The fields of a run that its holder changes. */
export const RUN_STATE = {
  state: "text",
  reason: "text",
  data: "json",
  progress: "json",
  waitingFor: "text",
  finishedAt: "bigint",
  leaseUntil: "bigint",
} as const;

export const RUN = {
  id: "text",
  automationId: "text",
  to: "text",
  address: "text",
  key: "text",
  slot: "text",
  plan: "shared",
  createdAt: "bigint",
  wakeAt: "bigint",
  lease: "bigint",
  inbox: "list",
  ...RUN_STATE,
} as const;

export const HISTORY = { at: "bigint", stepId: "text", type: "text", outcome: "text", why: "text" } as const;

/** The fields of a send that each attempt changes. */
export const SEND_STATE = {
  status: "text",
  reason: "text",
  provider: "text",
  messageId: "text",
  message: "json",
  repeatUntil: "bigint",
  attempts: "bigint",
  at: "bigint",
} as const;

export const SEND = {
  id: "text",
  runId: "text",
  stepId: "text",
  address: "text",
  template: "text",
  version: "bigint",
  ...SEND_STATE,
} as const;

export const runShape = shape<Run>(RUN);
export const readRun = runShape.read;
export const historyShape = shape<HistoryEntry>(HISTORY);
export const textShape = shape({ text: "text" });

export const readSend = shape<Send>({
  ...SEND,
  deliveredAt: "bigint",
  openedAt: "bigint",
  clickedAt: "bigint",
  bouncedAt: "bigint",
  complainedAt: "bigint",
}).read;

export function textRows(db: Database, texts: string[]): Sql {
  const rows = texts.map((text) => ({ text }));
  return textShape.rows(db, rows);
}

/** Any number of texts, for an `IN`. */
export function listOf(db: Database, texts: string[]): Sql {
  return sql`(SELECT r.text FROM ${textRows(db, texts)})`;
}

/**
 * Starts the reason of a send that the provider accepted and then dropped. No column tells this from a refusal,
 * so these words are part of the stored format and must not change.
 */
export const DROPPED_REASON = "the provider accepted it";

export const ERASED_DATA = JSON.stringify(ERASED);

/** Whether a retry of the run `email_runs` has a send to repeat, and so needs its data. */
export const HAS_DOUBT = sql`EXISTS (
  SELECT 1 FROM email_sends d WHERE d.run_id = email_runs.id AND d.status IN ('sending', 'unknown'))`;

/** Raising the lease number makes the store refuse the current holder's next write and next send. */
export const END_RUN = sql`wake_at = NULL, waiting_for = NULL, lease = email_runs.lease + 1, lease_until = 0,
  data = ${ERASED_DATA}, inbox = ''`;

/** For runs that can't be retried. Without its body a send can't be repeated safely. */
export function eraseBodies(runIds: Sql): Sql {
  return sql`
    UPDATE email_sends SET message = NULL, repeat_until = 0 WHERE message IS NOT NULL AND run_id IN ${runIds}
    AND (SELECT o.state FROM email_runs o WHERE o.id = email_sends.run_id) IN ('exited', 'cancelled', 'expired')`;
}
