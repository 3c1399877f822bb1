import { isDeepStrictEqual } from "node:util";
import type { StepOf } from "../config/schema.js";
import { type Data, readPath } from "../mail/data.js";
import { fingerprint } from "../mail/hash.js";

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;
const LAST_TIME = Date.UTC(9999, 0);

/** Reads ISO 8601 (UTC unless it has an offset), or a Unix time in seconds or milliseconds. */
export function readTime(value: unknown): number | undefined {
  if (typeof value === "number") {
    return value > 0 && value < LAST_TIME ? Math.round(value < 1e11 ? value * 1000 : value) : undefined;
  }
  const [, day, clock = "00:00", zone = "Z"] = (typeof value === "string" && ISO_TIME.exec(value)) || [];
  const time = Date.parse(`${day}T${clock}${zone.length === 3 ? `${zone}:00` : zone}`);
  // Date.parse takes 30 February for a day in March.
  return day && time < LAST_TIME && new Date(day).toISOString().startsWith(day) ? time : undefined;
}

/** Databases give decimals and dates as text, so `gt` and `lt` read both. NaN is neither above nor below. */
function magnitude(value: unknown): number {
  if (typeof value === "number") return value;
  if (typeof value !== "string" || value.trim() === "") return Number.NaN;
  return readTime(value) ?? Number(value);
}

function holds({ operator, value }: StepOf<"condition">, found: unknown): boolean {
  switch (operator) {
    case "equals":
      return isDeepStrictEqual(found, value);
    case "notEquals":
      return !isDeepStrictEqual(found, value);
    case "gt":
      return magnitude(found) > magnitude(value);
    case "lt":
      return magnitude(found) < magnitude(value);
    case "contains":
      if (Array.isArray(found)) return found.some((item) => isDeepStrictEqual(item, value));
      return typeof found === "string" && found.includes(String(value));
    case "exists":
      return (found !== undefined && found !== null) === (value !== false);
  }
}

export function showValue(value: unknown): string {
  const text = JSON.stringify(value) ?? "missing";
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

export function testCondition(step: StepOf<"condition">, data: Data): { met: boolean; why: string } {
  const found = readPath(data, step.field);
  const met = holds(step, found);
  // The value may be a token, and its presence is all that `exists` asks about.
  if (step.operator === "exists") {
    return { met, why: `${step.field} is ${found === undefined || found === null ? "missing" : "present"}` };
  }
  return {
    met,
    why: `${step.field} is ${showValue(found)}: ${step.operator} ${showValue(step.value)} is ${met}`,
  };
}

/** The same recipient always gets the same arm, and each split divides people afresh. */
export function pickArm(step: StepOf<"split">, automationId: string, address: string): number {
  const total = step.branches.reduce((sum, { weight }) => sum + weight, 0);
  const share = Number.parseInt(fingerprint(automationId, step.id, address).slice(0, 8), 16) / 2 ** 32;
  let rest = share * total;
  for (const [index, { weight }] of step.branches.entries()) {
    rest -= weight;
    if (rest < 0) return index;
  }
  return 0;
}
