import type { DeliveryEvent, SuppressionReason, SuppressOptions } from "./api.js";
import type { HistoryEntry, Run, RunEvent, Send, Suppression } from "./records.js";

/** An attempt with no answer after this long has lost its process, and counts as unknown. */
export const IN_FLIGHT_MS = 60_000;

/** The mark that stops all sending while the provider refuses the account. Its value is the cause. */
export const PAUSE_MARK = "pause";

export interface Paging {
  /** 100 unless given. */
  limit?: number | undefined;
  /** From the page before. */
  cursor?: string | undefined;
}

export interface Page<Item> {
  items: Item[];
  /** Undefined on the last page. */
  cursor?: string | undefined;
}

/** What one event does to one recipient. It happens whole or not at all. */
export interface Intake {
  address: string;
  at: number;
  /** Nothing happens if this key has been seen. */
  once?: { key: string; expiresAt: number } | undefined;
  exits: { runId: string; reason: string }[];
  signals: { runId: string; event: RunEvent }[];
  /** `onlyEver` refuses a run whose slot has had one before. */
  starts: { run: Run; onlyEver: boolean }[];
}

/** Who a mail is for, and what decides which suppressions apply to it. */
export interface Consent {
  address: string;
  marketing: boolean;
  topic?: string | undefined;
}

export interface SendCheck {
  send?: Send | undefined;
  suppressed?: SuppressionReason | undefined;
  pause?: Mark | undefined;
}

export interface Mark {
  value: string;
  expiresAt?: number | undefined;
}

/** The truth about runs, sends and consent. Calls made at the same time share their queries. */
export interface Store {
  /** Gives the ids of the runs that it really changed. */
  record(intake: Intake): Promise<{ exited: string[]; woken: string[]; started: string[] }>;
  liveRuns(address: string): Promise<Run[]>;
  /** The latest of these runs, live or not, newest first. */
  runsOf(automationId: string, address: string): Promise<Run[]>;
  /** The run alone, without its history and sends. */
  peekRun(id: string): Promise<Run | undefined>;
  /** Leases the run that has been due longest. */
  claimNext(now: number, leaseUntil: number): Promise<Run | undefined>;
  /** Leases this run if nobody holds it and it is due or paused; with `anyTime`, even if it is neither. */
  claimRun(id: string, now: number, leaseUntil: number, anyTime?: boolean): Promise<Run | undefined>;
  renewLease(run: Run, leaseUntil: number): Promise<void>;
  /**
   * Undefined if the lease is lost. A `leaseUntil` of 0 gives the lease up. The run is due at once if it
   * waits for an event and one came while it was held.
   */
  saveRun(run: Run, history: HistoryEntry[], now: number): Promise<Pick<Run, "wakeAt"> | undefined>;
  /** Makes due the paused runs under these holds, or the waiting runs of these automations. */
  wakeRuns(which: { holds: string[] } | { automationIds: string[] }, now: number): Promise<void>;
  /** The earliest wake time of a run that nobody holds. */
  nextWake(now: number): Promise<number | undefined>;

  checkSend(id: string, consent: Consent, now: number): Promise<SendCheck>;
  /**
   * Records an attempt, unless another writer came first or the address is suppressed. A run's send also
   * needs that run's current `lease`, and no pause.
   */
  beginSend(send: Send, consent: Consent, lease?: number): Promise<boolean>;
  /** Records an answer, unless another writer came first. `sent` always wins. */
  settleSend(send: Send): Promise<boolean>;
  /** Notes a provider's event on the send that it concerns, and gives that send's id. */
  noteDelivery(event: DeliveryEvent): Promise<string | undefined>;

  /** Small facts that processes share. An expired mark stays until it is pruned. */
  getMark(key: string): Promise<Mark | undefined>;
  /** With `expected`, sets the mark only if it still has that value (undefined for no mark). */
  setMark(key: string, mark: Mark, expected?: { value: string | undefined }): Promise<boolean>;

  /** The reason is `manual` unless given. */
  suppress(address: string, options: SuppressOptions, now: number): Promise<void>;
  /** With neither topic nor reason, lifts every suppression of this address. */
  unsuppress(address: string, options?: SuppressOptions): Promise<void>;
  suppressionsOf(address: string): Promise<Suppression[]>;
  listSuppressions(paging?: Paging): Promise<Page<Suppression>>;
  /** Deletes a person's runs and sends, and suppresses them by hash alone. */
  forget(address: string, now: number): Promise<void>;
  /** Deletes one batch of what ended before `before`, and of expired marks. True if there may be more. */
  prune(before: number, now: number): Promise<boolean>;

  close(): Promise<void>;
}

/** Why all sending is stopped, if it is. */
export async function pauseOf(
  store: Store,
  now: number,
): Promise<{ cause: string; until: number } | undefined> {
  const { value = "", expiresAt = 0 } = (await store.getMark(PAUSE_MARK)) ?? {};
  return expiresAt > now ? { cause: value, until: expiresAt } : undefined;
}
