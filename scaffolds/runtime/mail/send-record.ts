import type { Message } from "./message.js";

// Every time is in milliseconds since the epoch.

/** An attempt with no answer after this long has lost its process, and counts as unknown. */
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
  /** Kept only while another attempt may need the very same bytes. */
  message?: Message | undefined;
  /** Until when the provider would drop a repeat of an attempt in doubt; 0 for never. */
  repeatUntil: number;
  attempts: number;
  /** Goes up by one with each write, so that of two writers only one wins. */
  version: number;
  /** Of the last write. */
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

/** A small fact that processes share. An expired mark stays until it is pruned. */
export interface KeyEntry {
  value: string;
  expiresAt?: number | undefined;
}

export interface KeyValueStore {
  getEntry(key: string): Promise<KeyEntry | undefined>;
  /** With `expected`, sets the mark only if it still has that value (undefined for no mark). */
  setEntry(key: string, mark: KeyEntry, expected?: { value: string | undefined }): Promise<boolean>;
  /** Deletes the mark only if it still has this value. */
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

/** Where the pipeline keeps what it knows: the database, a campaign's sent log, or memory. */
export interface SendRecord extends KeyValueStore {
  checkSend(id: string, consent: Consent): Promise<SendCheck>;
  /** Records an attempt, unless another writer came first, the address is suppressed or the guard fails. */
  beginSend(send: Send, guard: SendGuard): Promise<boolean>;
  /** Records an answer, unless another writer came first. `sent` always wins. */
  settleSend(send: Send): Promise<boolean>;
  /** Books `ms` of the account's sending time, and gives the milliseconds until that time starts. */
  reserveRate?(provider: string, ms: number): Promise<number>;
}

/** For a sender with no database. It knows no suppressions and shares nothing with other processes. */
export function createMemoryRecord(): SendRecord {
  const sends = new Map<string, Send>();
  const marks = new Map<string, KeyEntry>();

  function write(send: Send): boolean {
    const first = (sends.get(send.id)?.version ?? 0) === send.version - 1;
    if (first) sends.set(send.id, send);
    return first;
  }

  return {
    checkSend: async (id) => ({ send: sends.get(id) }),
    beginSend: async (send) => write(send),
    settleSend: async (send) => write(send),
    getEntry: async (key) => marks.get(key),
    async setEntry(key, mark, expected) {
      const unchanged = !expected || marks.get(key)?.value === expected.value;
      if (unchanged) marks.set(key, mark);
      return unchanged;
    },
    async deleteEntry(key, value) {
      if (marks.get(key)?.value === value) marks.delete(key);
    },
  };
}
