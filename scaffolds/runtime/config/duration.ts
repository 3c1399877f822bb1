const UNIT_MS = { s: 1_000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

export const DURATION = /^\d+(\.\d+)?[smhdw]$/;
export const OFFSET = /^[+-]?\d+(\.\d+)?[smhdw]$/;
export const MAX_DURATION_MS = 3650 * UNIT_MS.d;

/** Milliseconds in `30m`, `1.5h` or `-3d`; NaN for anything else. */
export function durationMs(text: string): number {
  const unit = Object.entries(UNIT_MS).find(([letter]) => text.endsWith(letter));
  return unit && OFFSET.test(text) ? Math.round(Number.parseFloat(text) * unit[1]) : Number.NaN;
}
