import { durationMs } from "../config/duration.js";
import type { Config } from "../config/schema.js";
import { fingerprint } from "./hash.js";
import type { KeyValueStore } from "./send-record.js";

export type FrequencyCap = NonNullable<Config["frequencyCap"]>;

/** When and why another marketing mail has to wait, given the times of the earlier ones. */
export function capPutsOff(
  cap: FrequencyCap,
  earlier: number[],
  now: number,
): { until: number; why: string } | undefined {
  const oldestThatCounts = [...earlier].sort((a, b) => b - a)[cap.max - 1] ?? Number.NEGATIVE_INFINITY;
  const until = oldestThatCounts + durationMs(cap.per);
  if (until <= now) return undefined;
  return {
    until,
    why: `the cap of ${cap.max} per ${cap.per} is reached until ${new Date(until).toISOString()}`,
  };
}

/** Counts this mail towards the recipient's cap, or says why it must wait. If two mails race for the last place, one wins. */
export async function takePlace(
  store: KeyValueStore,
  cap: FrequencyCap,
  { id, address }: { id: string; address: string },
  now: () => number,
): Promise<ReturnType<typeof capPutsOff>> {
  const key = `cap:${fingerprint(address)}`;
  for (;;) {
    const entry = await store.getEntry(key);
    const places: { id: string; at: number }[] = JSON.parse(entry?.value ?? "[]");
    const others = places.filter((place) => place.id !== id);
    const full = capPutsOff(
      cap,
      others.map(({ at }) => at),
      now(),
    );
    if (full) return full;
    const value = JSON.stringify([...others, { id, at: now() }].slice(-cap.max));
    const expiresAt = now() + durationMs(cap.per);
    if (await store.setEntry(key, { value, expiresAt }, { value: entry?.value })) return undefined;
  }
}
