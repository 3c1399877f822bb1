import { isRecord } from "../mail/data.js";

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;
const LAST_TIME = Date.UTC(9999, 0);

/** Reads ISO 8601 (UTC unless it has an offset), or a Unix time in seconds or milliseconds. */
export function parseTime(value: unknown): number | undefined {
  if (typeof value === "number") {
    return value > 0 && value < LAST_TIME ? Math.round(value < 1e11 ? value * 1000 : value) : undefined;
  }
  const [, day, clock = "00:00", zone = "Z"] = (typeof value === "string" && ISO_TIME.exec(value)) || [];
  const time = Date.parse(`${day}T${clock}${zone.length === 3 ? `${zone}:00` : zone}`);
  // Date.parse accepts 30 February, as a day in March.
  return day && time < LAST_TIME && new Date(day).toISOString().startsWith(day) ? time : undefined;
}

export function isoTime(time: number): string {
  return new Date(time).toISOString();
}

/** Reads what a person typed: `false` is a boolean and `42` a number. In quotes, or as `042`, it stays text. */
export function parseTypedValue(typed: string): unknown {
  try {
    const value: unknown = JSON.parse(typed);
    // A long id would lose digits as a number.
    const changed = typeof value === "number" && String(value) !== typed.trim() && !/\.\d*0$/.test(typed);
    return changed ? typed : value;
  } catch {
    return typed;
  }
}

/** A value as it appears in a message. */
export function showValue(value: unknown): string {
  const text = JSON.stringify(value) ?? "missing";
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

/** Deep equality of JSON values. Node's `isDeepStrictEqual` is not available in the editor's page. */
export function sameJson(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => sameJson(item, b[index]));
  }
  if (!isRecord(a) || !isRecord(b)) return a === b;
  const others = new Map(Object.entries(b));
  const keys = Object.keys(a);
  return keys.length === others.size && keys.every((key) => others.has(key) && sameJson(a[key], b[key]));
}
