import type { DeliveryEvent } from "../mail/message.js";
import type { SendRecord } from "../mail/send-record.js";
import type { SuppressOptions } from "./api.js";
import type { HistoryEntry, NewRun, Run, RunEvent, Suppression } from "./records.js";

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

/** What one event does to one recipient. It is written in one transaction. */
export interface EventChanges {
  address: string;
  at: number;
  /** The revision of the person's runs that these changes are based on. */
  seen?: string | undefined;
  /** Nothing happens if this key has been seen. The key's entry stores the id of the first run in `starts`. */
  once?: { key: string; expiresAt: number } | undefined;
  /** A run that has already ended only loses its data, so that no retry sends its mail. */
  exits: { runId: string; reason: string }[];
  signals: { runId: string; event: RunEvent }[];
  /** `onlyEver` refuses a run whose slot has had one before. */
  starts: { run: NewRun; onlyEver: boolean }[];
}

/** Narrows a person's live runs to those that an event may affect. */
export interface EventFilter {
  event: string;
  /** The automations that exit on it. */
  automationIds: string[];
  /** A `key` field that the event's data has, and its value there. */
  key?: { field: string; value: string } | undefined;
}

export interface ClaimOptions {
  now: number;
  leaseUntil: number;
  /** `urgent` takes direct mail, then transactional runs, then the oldest. `urgent-only` takes no marketing. */
  order: "urgent" | "urgent-only" | "oldest";
}

/** Stores runs, sends and consent. Calls made at the same time share their queries. */
export interface Store extends SendRecord {
  /** Returns the ids of the runs that it really changed. Undefined, with nothing written, if `seen` is out of date. */
  record(
    changes: EventChanges,
  ): Promise<{ exited: string[]; woken: string[]; started: string[] } | undefined>;
  /**
   * A person's live runs, and the revision to pass to `record` as `seen`. With a filter, also the finished runs of
   * its automations that could still be retried.
   */
  readPerson(address: string, filter?: EventFilter): Promise<{ runs: Run[]; revision: string }>;
  /** The canonical address, unless the first release has stored this person's runs or sends under another spelling. */
  addressOf(to: string): Promise<string>;
  /** The latest of these runs, live or not, newest first. */
  runsOf(automationId: string, address: string): Promise<Run[]>;
  /** The run alone, without its history and sends. */
  peekRun(id: string): Promise<Run | undefined>;
  /** Leases a run that is due. */
  claimNext(claim: ClaimOptions): Promise<Run | undefined>;
  /** Leases this run if nobody holds it and it is due; with `orPaused`, also if it is paused. */
  claimRun(id: string, now: number, leaseUntil: number, orPaused?: boolean): Promise<Run | undefined>;
  renewLease(run: Run, leaseUntil: number): Promise<void>;
  /**
   * Undefined if the lease is lost. A `leaseUntil` of 0 gives the lease up. The run is due at once if it
   * waits for an event and one came while it was held. A completed run with no send in doubt loses its data.
   */
  saveRun(run: Run, history: HistoryEntry[], now: number): Promise<Pick<Run, "wakeAt"> | undefined>;
  /** Wakes the paused runs under these holds, or the waiting runs of these automations. */
  wakeRuns(which: { holds: string[] } | { automationIds: string[] }, now: number): Promise<void>;
  /** Gives the live runs of these automations transactional priority, and other automations' runs marketing priority. */
  rankRuns(transactionalIds: string[]): Promise<void>;
  /** The earliest wake time of a run that nobody holds. */
  nextWake(now: number): Promise<number | undefined>;

  /** Records a provider's event on its send, and returns that send's id. */
  noteDelivery(event: DeliveryEvent): Promise<string | undefined>;

  /** The reason is `manual` unless given. */
  suppress(address: string, options: SuppressOptions, now: number): Promise<void>;
  /** With neither topic nor reason, lifts every suppression of this address. */
  unsuppress(address: string, options?: SuppressOptions): Promise<void>;
  suppressionsOf(address: string): Promise<Suppression[]>;
  listSuppressions(paging?: Paging): Promise<Page<Suppression>>;
  /** Deletes a person's runs and sends, and suppresses them by hash alone. */
  forget(address: string, now: number): Promise<void>;
  /** Deletes one batch of what ended before `before`, and of expired entries and bodies. True if there may be more. */
  prune(before: number, now: number): Promise<boolean>;

  close(): Promise<void>;
}
