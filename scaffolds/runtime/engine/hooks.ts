import type { Data } from "../mail/data.js";
import type { DeliveryEvent } from "../mail/message.js";
import type { OnDelay, Recipient, RunSummary } from "./api.js";
import type { HistoryEntry } from "./records.js";

export interface WakingRun<AutomationId extends string = string> {
  id: string;
  automationId: AutomationId;
  to: string;
  data: Data;
}

/** If an enrolment is interrupted, the last member's `cursor` is passed to the next `audience` call as `after`. */
export type AudienceMember = string | (Recipient & { cursor?: string | number | undefined });

export type Audience = Iterable<AudienceMember> | AsyncIterable<AudienceMember>;

export interface DueSchedule<AutomationId extends string = string> {
  automationId: AutomationId;
  at: Date;
  /** The `cursor` of the last member who was enrolled, as text. Return only the members after it. */
  after?: string | undefined;
}

export type EngineEvent =
  | { type: "run.started" | "run.finished"; run: RunSummary }
  | { type: "step"; run: RunSummary; step: HistoryEntry }
  /** A click's URL is left out, because it may contain a token. */
  | { type: "delivery"; delivery: Omit<DeliveryEvent, "url"> }
  | { type: "warning" | "error"; code: string; message: string };

type MaybePromise<Value> = Value | Promise<Value>;

export interface Hooks<AutomationId extends string = string> {
  /** Returns current data, which is merged into a run's data when it wakes. If it throws, the run retries later. */
  loadData?:
    | ((run: WakingRun<AutomationId>) => MaybePromise<object | null | undefined> | MaybePromise<void>)
    | undefined;
  /** The recipients of a schedule that has no `to`. An empty list means nobody, and `undefined` is an error. */
  audience?: ((schedule: DueSchedule<AutomationId>) => MaybePromise<Audience | undefined>) | undefined;
  /** Replaces the delay strategy. Your code must call `resumeAutomation(runId)` at `resumeAt`. */
  onDelay?: OnDelay | undefined;
  /** For the app's own logs and metrics. It isn't awaited, and its errors don't affect a run. */
  onEvent?: ((event: EngineEvent) => unknown) | undefined;
}
