/** One figure, as a ratio to a peer that was measured in the same run. */
export interface Measure {
  name: string;
  value: number;
  /** `×` unless given. */
  unit?: string;
  target?: { atMost: number } | { atLeast: number };
  /** The raw figures behind the ratio. */
  detail: string;
}

export function median(values: number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return sorted[Math.floor(sorted.length / 2)] ?? Number.NaN;
}

export async function elapsedMs(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}
