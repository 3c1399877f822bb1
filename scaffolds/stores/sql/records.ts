import type { HistoryEntry, Run, Send } from "../../engine/records.js";
import { shape } from "./shape.js";
import type { Database, Sql } from "./sql.js";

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
  plan: "json",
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
