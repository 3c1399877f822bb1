import type { Data } from "../mail/data.js";
import type { DeliveryEvent, OnDelay, Recipient, RunSummary } from "./api.js";
import type { HistoryEntry } from "./records.js";

export interface WakingRun<AutomationId extends string = string> {
  id: string;
  automationId: AutomationId;
  to: string;
  data: Data;
}

/** A `cursor` comes back as `after` when an enrolment that was cut off goes on. */
export type Member = string | (Recipient & { cursor?: string | number | undefined });

export type Audience = Iterable<Member> | AsyncIterable<Member>;

export interface DueSchedule<AutomationId extends string = string> {
  automationId: AutomationId;
  at: Date;
  /** The last `cursor` that was enrolled, as text. Give only those who come after it. */
  after?: string | undefined;
}

export type EngineEvent =
  | { type: "run.started" | "run.finished"; run: RunSummary }
  | { type: "step"; run: RunSummary; step: HistoryEntry }
  /** Without a click's address, which may hold a token. */
  | { type: "delivery"; delivery: Omit<DeliveryEvent, "url"> }
  | { type: "warning" | "error"; code: string; message: string };

type Eventually<Value> = Value | Promise<Value>;

export interface Hooks<AutomationId extends string = string> {
  /** Today's facts, merged over a run's data as it wakes. If it throws, the run waits and tries again. */
  loadData?:
    | ((run: WakingRun<AutomationId>) => Eventually<object | null | undefined> | Eventually<void>)
    | undefined;
  /** The recipients of a schedule that has no `to`. An empty list means nobody; no list is an error. */
  audience?: ((schedule: DueSchedule<AutomationId>) => Eventually<Audience | undefined>) | undefined;
  /** Takes over from the delay strategy, and calls `resumeAutomation(runId)` when it is time. */
  onDelay?: OnDelay | undefined;
  /** For the app's own logs and metrics. Nothing that it does can disturb a run. */
  onEvent?: ((event: EngineEvent) => unknown) | undefined;
}
