import type { Message } from "./message.js";

// Every time is in milliseconds since the epoch.

/** If an attempt has no answer after this long, its process is taken to be dead and the send counts as unknown. */
export const IN_FLIGHT_MS = 60_000;

/** One mail: written before each attempt, and after its answer. */
export interface Send {
  id: string;
  /** Both undefined for a mail from `sendEmail`. */
  runId?: string | undefined;
  stepId?: string | undefined;
  address: string;
  template: string;
  status: "sending" | "sent" | "retry" | "failed" | "unknown";
  reason?: string | undefined;
  provider: string;
  messageId?: string | undefined;
  /** Stored only while another attempt may need the same bytes. */
  message?: Message | undefined;
  /** Until when a send in doubt can be repeated safely, because the provider drops the duplicate. 0 for never. */
  repeatUntil: number;
  attempts: number;
  /** Goes up by one with each write, so only one of two concurrent writers succeeds. */
  version: number;
  /** The time of the last write. */
  at: number;
  deliveredAt?: number | undefined;
  openedAt?: number | undefined;
  clickedAt?: number | undefined;
  bouncedAt?: number | undefined;
  complainedAt?: number | undefined;
}

/** Who a mail is for, and what decides which suppressions apply to it. */
export interface Consent {
  address: string;
  marketing: boolean;
  topic?: string | undefined;
}

/** A value that processes share. An expired entry stays until it is pruned. */
export interface KeyEntry {
  value: string;
  expiresAt?: number | undefined;
}

export interface KeyValueStore {
  getEntry(key: string): Promise<KeyEntry | undefined>;
  /** With `expected`, sets the entry only if it still has that value (undefined for no entry). */
  setEntry(key: string, entry: KeyEntry, expected?: { value: string | undefined }): Promise<boolean>;
  /** Deletes the entry only if it still has this value. */
  deleteEntry(key: string, value: string): Promise<void>;
}

export interface SendCheck {
  send?: Send | undefined;
  /** The reason, if a suppression stops this mail. */
  suppressed?: string | undefined;
  breaker?: KeyEntry | undefined;
}

export interface SendGuard extends Consent {
  /** For a run's send: the run must still be held under this lease. */
  lease?: number | undefined;
  /** The attempt may begin though the circuit breaker is open. */
  ignoresBreaker: boolean;
  /** `checkSend` was skipped, so errors that haven't opened the breaker yet also stop the attempt. */
  unchecked: boolean;
}

/** Where the pipeline stores its state: the database, a campaign's sent log, or memory. */
export interface SendRecord extends KeyValueStore {
  checkSend(id: string, consent: Consent): Promise<SendCheck>;
  /** Records an attempt, unless another writer came first, the address is suppressed or the guard fails. */
  beginSend(send: Send, guard: SendGuard): Promise<boolean>;
  /** Records an answer, unless another writer came first. `sent` is always recorded. */
  settleSend(send: Send): Promise<boolean>;
  /** Reserves `ms` of the account's sending time, and returns the milliseconds until that time starts. */
  reserveRate?(provider: string, ms: number): Promise<number>;
}

/** For a sender with no database. It knows no suppressions and shares nothing with other processes. */
export function createMemoryRecord(): SendRecord {
  const sends = new Map<string, Send>();
  const entries = new Map<string, KeyEntry>();

  function write(send: Send): boolean {
    const first = (sends.get(send.id)?.version ?? 0) === send.version - 1;
    if (first) sends.set(send.id, send);
    return first;
  }

  return {
    checkSend: async (id) => ({ send: sends.get(id) }),
    beginSend: async (send) => write(send),
    settleSend: async (send) => write(send),
    getEntry: async (key) => entries.get(key),
    async setEntry(key, entry, expected) {
      const unchanged = !expected || entries.get(key)?.value === expected.value;
      if (unchanged) entries.set(key, entry);
      return unchanged;
    },
    async deleteEntry(key, value) {
      if (entries.get(key)?.value === value) entries.delete(key);
    },
  };
}
