const UNIT_MS: Record<string, number> = { s: 1_000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };
export const UNIT_NAMES: Record<string, string> = {
  s: "second",
  m: "minute",
  h: "hour",
  d: "day",
  w: "week",
};

export const DURATION = /^\d+(\.\d+)?[smhdw]$/;
export const OFFSET = /^[+-]?\d+(\.\d+)?[smhdw]$/;
export const MAX_DURATION_MS = 3650 * 86_400_000;

/** Milliseconds in `30m`, `1.5h` or `-3d`; NaN for anything else. */
export function durationMs(text: string): number {
  const unit = UNIT_MS[text.slice(-1)];
  return unit && OFFSET.test(text) ? Math.round(Number.parseFloat(text) * unit) : Number.NaN;
}

/** `2d` is "2 days". A duration that is still being typed is "…". */
export function durationWords(text = ""): string {
  const unit = UNIT_NAMES[text.slice(-1)];
  const count = Number.parseFloat(text);
  return unit && DURATION.test(text) ? `${count} ${unit}${count === 1 ? "" : "s"}` : "…";
}
