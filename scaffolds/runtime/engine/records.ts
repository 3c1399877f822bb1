import type { Automation, Step } from "../config/schema.js";
import type { Data } from "../mail/data.js";
import type { Send } from "../mail/send-record.js";
import type { Priority } from "../mail/throttle.js";
import type { RunSummary, SuppressionReason } from "./api.js";

// Every time is in milliseconds since the epoch.

/** An event that came for a run, kept for the `wait` that will ask for it. */
export interface RunEvent {
  event: string;
  at: number;
  data: Data;
  /** The mail that an open, click or delivery concerns. */
  sendId?: string | undefined;
}

export interface Progress {
  /** Ids of the steps still to do, the current one first. Taking a branch puts its steps in front. */
  todo: string[];
  /** When the delay or wait that has begun is over. */
  timer?: { stepId: string; until: number } | undefined;
  /** Positions in the inbox of the events that a `wait` has taken. */
  taken?: number[] | undefined;
  lastSendId?: string | undefined;
  /** Set by `runs retry`: the sends to repeat, each at the version that it saw. */
  repeat?: Pick<Send, "id" | "version">[] | undefined;
  /** How often in a row `loadData` has failed. */
  loadFailures?: number | undefined;
  /** When the current step's template first threw. */
  renderFailedAt?: number | undefined;
}

/** Set on the run of a mail from `queueEmail`, whose data is the rendered message. */
export interface QueuedPlan {
  sendId: string;
  expiresAt?: number | undefined;
}

/** All that the step function needs to know. */
export interface Position {
  automationId: string;
  /** `to` in its canonical form, or as the store already knew it. */
  address: string;
  /** The automation as it was when the run started. */
  plan: Pick<Automation, "steps" | "exitOn" | "key"> & { queued?: QueuedPlan | undefined };
  data: Data;
  progress: Progress;
  inbox: RunEvent[];
}

export interface Run extends Position, Omit<RunSummary, "resumeAt"> {
  /** The value of the automation's `key` field; empty without one. */
  key: string;
  /** Only one live run can have a given slot. None where `reentry` is `always`. */
  slot?: string | undefined;
  /** Undefined once the run is finished. */
  wakeAt?: number | undefined;
  /** The event that ends its wait, or for a paused run the hold that has to be lifted. */
  waitingFor?: string | undefined;
  /** Goes up with each claim, so a write from an earlier holder is refused. */
  lease: number;
  leaseUntil: number;
  createdAt: number;
  finishedAt?: number | undefined;
}

export interface NewRun extends Run {
  priority: Priority;
  /** When its data can be erased, because not even a retry can use it. */
  expiresAt?: number | undefined;
}

/** Replaces a finished run's data, once no retry can need it. */
export const ERASED = { $erased: true };

export interface HistoryEntry {
  at: number;
  stepId: string;
  type: Step["type"];
  /**
   * `sent`, `skipped`, `failed`, `unknown`, `expired` or `retry` for a send; `waiting` as a delay or wait begins;
   * the branch (`then`, `else`, `A`, `B`, …); `put-off`, `paused` or `repeat` for any step.
   */
  outcome: string;
  why: string;
}

export interface Suppression {
  /** SHA-256 of the lower-case address, in hex. */
  hash: string;
  /** Undefined after `forget`. */
  address?: string | undefined;
  /** Undefined for all topics. */
  topic?: string | undefined;
  reason: SuppressionReason;
  at: number;
}

export function summarize({ id, automationId, to, state, reason, wakeAt }: Run): RunSummary {
  return {
    id,
    automationId,
    to,
    state,
    ...(reason === undefined ? {} : { reason }),
    ...(wakeAt === undefined ? {} : { resumeAt: new Date(wakeAt) }),
  };
}
