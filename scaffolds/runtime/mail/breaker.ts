import { fingerprint } from "./hash.js";
import type { Outcome } from "./message.js";
import type { KeyEntry, KeyValueStore } from "./send-record.js";

// The circuit breaker. It opens when the provider refuses the account, or when mail to several recipients in a
// row gets an error or no answer. While it is open, one mail at a time goes as a probe, and the rest wait.

/** The mark has an expiry, which is the time of the next probe, only while the breaker is open. */
export const BREAKER_KEY = "pause";

const RECIPIENTS_TO_OPEN = 5;
const SHORTEST_WAIT_MS = 2_000;
/** Just under a minute, so that a tick each minute makes a probe each time. */
const MAX_PROBE_WAIT_MS = 59_000;
/** A probe that gets no answer may be a mail in doubt, so these are rarer. */
const LONGEST_WAIT_IN_DOUBT_MS = 300_000;
/** Longer than an attempt's timeout. After it, the probe's process counts as dead. */
const PROBE_MS = 30_000;

interface State {
  /** Hashes of the recipients in the present streak of errors. */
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

function stateOf(mark: KeyEntry | undefined): State {
  if (!mark) return {};
  // The first release writes the cause alone.
  return mark.value.startsWith("{") ? JSON.parse(mark.value) : { cause: mark.value };
}

export function isOpen(mark: KeyEntry | undefined): boolean {
  return mark?.expiresAt !== undefined;
}

/** Undefined when mail may go: the breaker is closed, or a probe is due. */
export function pauseIn(mark: KeyEntry | undefined, now: number): Pause | undefined {
  if (mark?.expiresAt === undefined || mark.expiresAt <= now) return undefined;
  const { cause = "", probedAt } = stateOf(mark);
  const until = probedAt === undefined ? mark.expiresAt : Math.min(mark.expiresAt, now + SHORTEST_WAIT_MS);
  return { cause, until };
}

export async function pauseOf(marks: KeyValueStore, now: number): Promise<Pause | undefined> {
  return pauseIn(await marks.getEntry(BREAKER_KEY), now);
}

/** Of the senders that saw this mark, one gets the probe. It gives the result to `noteError`. */
export async function takeProbe(
  marks: KeyValueStore,
  seen: KeyEntry,
  now: number,
): Promise<KeyEntry | undefined> {
  const probe = { value: JSON.stringify({ ...stateOf(seen), probedAt: now }), expiresAt: now + PROBE_MS };
  return (await marks.setEntry(BREAKER_KEY, probe, { value: seen.value })) ? probe : undefined;
}

/** Ends the streak. An open breaker is closed only on `proof` from an attempt that began after it opened. */
export async function noteAnswer(marks: KeyValueStore, proof: boolean): Promise<void> {
  const mark = await marks.getEntry(BREAKER_KEY);
  if (mark && (proof || !isOpen(mark))) await marks.deleteEntry(BREAKER_KEY, mark.value);
}

export interface ProviderError {
  outcome: Extract<Outcome, { status: "retry" | "pause" | "unknown" }>;
  address: string;
  probe: KeyEntry | undefined;
  /** The provider drops a repeat, so a lost answer costs nothing. */
  repeatable: boolean;
}

/** The wait between probes grows with the outage. */
function waitAfter({ outcome, repeatable }: ProviderError, openForMs: number): number {
  if (outcome.status === "pause") return MAX_PROBE_WAIT_MS;
  const longest = outcome.status === "unknown" && !repeatable ? LONGEST_WAIT_IN_DOUBT_MS : MAX_PROBE_WAIT_MS;
  const asked = outcome.status === "retry" ? (outcome.retryAfterMs ?? 0) : 0;
  return Math.ceil(Math.max(Math.min(openForMs / 2, longest), SHORTEST_WAIT_MS, asked));
}

export function describePause(outcome: ProviderError["outcome"]): string {
  return `sending is paused (${outcome.status === "pause" ? outcome.cause : "outage"}): ${outcome.reason}`;
}

/** Adds an error to the streak, and gives the pause if the breaker is now open. */
export async function noteError(
  marks: KeyValueStore,
  error: ProviderError,
  now: number,
): Promise<Pause | undefined> {
  const { outcome, address, probe } = error;
  for (;;) {
    const mark = await marks.getEntry(BREAKER_KEY);
    const { streak: before = [], cause = "", openedAt = now } = stateOf(mark);
    if (isOpen(mark) && mark?.value !== probe?.value) return pauseIn(mark, now) ?? { cause, until: now };

    const streak = [...new Set([...before, fingerprint(address).slice(0, 8)])];
    const refusesAccount = outcome.status === "pause" && !outcome.unproven;
    const opens = isOpen(mark) || refusesAccount || streak.length >= RECIPIENTS_TO_OPEN;
    const pause = opens
      ? { cause: describePause(outcome), until: now + waitAfter(error, now - openedAt) }
      : undefined;
    // The time makes each value differ from the last, which `takeProbe` relies on.
    const value = JSON.stringify(pause ? { cause: pause.cause, openedAt, failedAt: now } : { streak });
    if (value === mark?.value) return pause;
    const next = { value, expiresAt: pause?.until };
    if (await marks.setEntry(BREAKER_KEY, next, { value: mark?.value })) return pause;
  }
}
