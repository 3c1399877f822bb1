import type { Data } from "../mail/data.js";
import type { DeliveryEvent } from "../mail/message.js";

export interface Recipient {
  to: string;
  data?: Data | undefined;
}

export interface TriggerInput extends Recipient {
  /** A second call with the same key does nothing. */
  idempotencyKey?: string | undefined;
}

export interface Delay {
  runId: string;
  stepId: string;
  resumeAt: Date;
}

/** A wake-up: it tells the engine to look at a run at this time. */
export interface Wake {
  runId: string;
  at: number;
}

export type OnDelay = (delay: Delay) => void | Promise<void>;

/** Only a queued mail's run can be `expired`. */
export type RunState =
  "running" | "waiting" | "paused" | "completed" | "failed" | "exited" | "cancelled" | "expired";

export interface RunSummary {
  id: string;
  automationId: string;
  to: string;
  state: RunState;
  /** Why it failed, ended early, or is paused or postponed. */
  reason?: string | undefined;
  resumeAt?: Date | undefined;
}

export interface TriggerResult {
  /** The runs that this event started. */
  runs: RunSummary[];
  /** Ids of the runs that it woke from a `wait`, and of those that it ended through `exitOn`. */
  woken: string[];
  exited: string[];
}

export interface TickResult {
  /** Runs woken, and runs that schedules started. */
  processed: number;
  started: number;
  /** The time budget ended while work was still due. */
  more: boolean;
  /** The cause, while the provider is down or refuses the account. */
  paused?: string | undefined;
}

export type SuppressionReason = "unsubscribed" | "bounced" | "complained" | "manual";

export interface SuppressOptions {
  /** One topic; all marketing mail when left out. Only `bounced` also stops transactional mail. */
  topic?: string | undefined;
  reason?: SuppressionReason | undefined;
}

/** One page of the addresses that campaigns must skip. A short or empty page may not be the last. */
export interface SuppressedPage {
  emails: string[];
  /** For people who were forgotten: SHA-256 of the lower-case address, in hex. */
  hashes?: string[] | undefined;
  /** Undefined on the last page. */
  cursor?: string | undefined;
}

export interface Automations<EventName extends string = string, AutomationId extends string = string> {
  trigger(event: EventName, input: TriggerInput): Promise<TriggerResult>;
  /** Returns the new run, or the existing run that prevents a new one. Undefined if the automation is disabled. */
  executeAutomation(
    id: AutomationId,
    input: TriggerInput,
    options?: { onDelay?: OnDelay },
  ): Promise<RunSummary | undefined>;
  resumeAutomation(runId: string, options?: { onDelay?: OnDelay }): Promise<RunSummary | undefined>;
  /** For the handler of a queue or a state machine, when it delivers a wake-up. */
  wake(wake: Wake): Promise<void>;
  tick(options?: { budgetMs?: number }): Promise<TickResult>;
  startWorker(): Promise<{ stop(): Promise<void> }>;
  suppress(address: string, options?: SuppressOptions): Promise<void>;
  /** With a `reason`, removes only a suppression with that reason. So undoing an unsubscribe keeps a bounce. */
  unsuppress(address: string, options?: SuppressOptions): Promise<void>;
  /** Leaves out people who unsubscribed from a topic only. */
  listSuppressed(paging: { limit: number; cursor?: string | undefined }): Promise<SuppressedPage>;
  /** Erases this person's data, and keeps them suppressed. */
  forget(address: string): Promise<void>;
  recordDeliveryEvents(events: DeliveryEvent[]): Promise<void>;
  close(): Promise<void>;
}
