import { fingerprint } from "./hash.js";
import type { Outcome } from "./message.js";
import type { KeyEntry, KeyValueStore } from "./send-record.js";

// The circuit breaker. It opens when the provider refuses the account, or when mail to several recipients in a
// row gets an error or no answer. While it is open, one mail at a time goes as a probe, and the rest wait.

/** The breaker is open while this entry has an expiry, which is the time of the next probe. */
export const BREAKER_KEY = "pause";

export interface BreakerOptions {
  /** The breaker opens when mail to this many recipients in a row gets an error. Default: 5. */
  recipientsToOpen: number;
}

const RECIPIENTS_TO_OPEN = 5;
const MIN_PROBE_WAIT_MS = 2_000;
/** Just under a minute, so that a tick each minute makes a probe each time. */
const MAX_PROBE_WAIT_MS = 59_000;
/** Each probe without an answer leaves a mail in doubt, so these probes are further apart. */
const MAX_PROBE_WAIT_IN_DOUBT_MS = 300_000;
/** Longer than an attempt's timeout. After it, the probe's process counts as dead. */
const PROBE_MS = 30_000;

interface BreakerState {
  /** Hashes of the recipients in the current streak of errors. */
  streak?: string[];
  cause?: string;
  openedAt?: number;
  /** While a probe is under way: when it began. */
  probedAt?: number;
}

/** Why all sending is stopped, and when to look again. */
export interface Pause {
  cause: string;
  until: number;
}

function stateOf(entry: KeyEntry | undefined): BreakerState {
  if (!entry) return {};
  // The first release writes the cause alone.
  return entry.value.startsWith("{") ? JSON.parse(entry.value) : { cause: entry.value };
}

export function isOpen(entry: KeyEntry | undefined): boolean {
  return entry?.expiresAt !== undefined;
}

/** Undefined when mail may go: the breaker is closed, or a probe is due. */
export function pauseIn(entry: KeyEntry | undefined, now: number): Pause | undefined {
  if (entry?.expiresAt === undefined || entry.expiresAt <= now) return undefined;
  const { cause = "", probedAt } = stateOf(entry);
  const until = probedAt === undefined ? entry.expiresAt : Math.min(entry.expiresAt, now + MIN_PROBE_WAIT_MS);
  return { cause, until };
}

export async function pauseOf(store: KeyValueStore, now: number): Promise<Pause | undefined> {
  return pauseIn(await store.getEntry(BREAKER_KEY), now);
}

/** Only one of the senders that read `seen` gets the probe. If its mail fails, it passes the probe to `noteError`. */
export async function takeProbe(
  store: KeyValueStore,
  seen: KeyEntry,
  now: number,
): Promise<KeyEntry | undefined> {
  const probe = { value: JSON.stringify({ ...stateOf(seen), probedAt: now }), expiresAt: now + PROBE_MS };
  return (await store.setEntry(BREAKER_KEY, probe, { value: seen.value })) ? probe : undefined;
}

/** Ends the streak of errors. An open breaker closes only with `proof`: an answer to an attempt made after it opened. */
export async function noteAnswer(store: KeyValueStore, proof: boolean): Promise<void> {
  const entry = await store.getEntry(BREAKER_KEY);
  if (entry && (proof || !isOpen(entry))) await store.deleteEntry(BREAKER_KEY, entry.value);
}

export interface ProviderError {
  outcome: Extract<Outcome, { status: "retry" | "pause" | "unknown" }>;
  address: string;
  probe: KeyEntry | undefined;
  /** The provider has idempotency keys, so a mail with a lost answer can be repeated. */
  repeatable: boolean;
}

/** The wait between probes grows with the outage. */
function waitAfter({ outcome, repeatable }: ProviderError, openForMs: number): number {
  if (outcome.status === "pause") return MAX_PROBE_WAIT_MS;
  const longest =
    outcome.status === "unknown" && !repeatable ? MAX_PROBE_WAIT_IN_DOUBT_MS : MAX_PROBE_WAIT_MS;
  const asked = outcome.status === "retry" ? (outcome.retryAfterMs ?? 0) : 0;
  return Math.ceil(Math.max(Math.min(openForMs / 2, longest), MIN_PROBE_WAIT_MS, asked));
}

export function describePause(outcome: ProviderError["outcome"]): string {
  return `sending is paused (${outcome.status === "pause" ? outcome.cause : "outage"}): ${outcome.reason}`;
}

/** Adds an error to the streak, and returns the pause if the breaker is now open. */
export async function noteError(
  store: KeyValueStore,
  error: ProviderError,
  now: number,
  recipientsToOpen = RECIPIENTS_TO_OPEN,
): Promise<Pause | undefined> {
  const { outcome, address, probe } = error;
  for (;;) {
    const entry = await store.getEntry(BREAKER_KEY);
    const { streak: before = [], cause = "", openedAt = now } = stateOf(entry);
    if (isOpen(entry) && entry?.value !== probe?.value) return pauseIn(entry, now) ?? { cause, until: now };

    const streak = [...new Set([...before, fingerprint(address).slice(0, 8)])];
    const refusesAccount = outcome.status === "pause" && !outcome.unproven;
    const opens = isOpen(entry) || refusesAccount || streak.length >= recipientsToOpen;
    const pause = opens
      ? { cause: describePause(outcome), until: now + waitAfter(error, now - openedAt) }
      : undefined;
    // The time makes each value differ from the last, which `takeProbe` relies on.
    const value = JSON.stringify(pause ? { cause: pause.cause, openedAt, failedAt: now } : { streak });
    if (value === entry?.value) return pause;
    const next = { value, expiresAt: pause?.until };
    if (await store.setEntry(BREAKER_KEY, next, { value: entry?.value })) return pause;
  }
}
