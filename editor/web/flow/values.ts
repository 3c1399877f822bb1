import { type Data, isRecord, PLACEHOLDER } from "../../../scaffolds/runtime/mail/data.js";
import type { DraftAutomation } from "../state/types.js";

/** What is typed for a condition's value: `true` and `42` are what they look like, and the rest is text. */
export function parseValue(typed: string): unknown {
  try {
    const value: unknown = JSON.parse(typed);
    return typeof value === "number" && String(value) !== typed.trim() && !/\.\d*0$/.test(typed)
      ? typed
      : value;
  } catch {
    return typed;
  }
}

export function showValue(value: unknown): string {
  return typeof value === "string" && parseValue(value) === value ? value : (JSON.stringify(value) ?? "");
}

function withPath(data: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return data ?? value;
  const object = isRecord(data) ? data : {};
  return { ...object, [key]: withPath(Object.hasOwn(object, key) ? object[key] : undefined, rest, value) };
}

/** Data to start a simulation from: the templates' samples, and a value for each field that a step reads. */
export function sampleData({ steps }: DraftAutomation, samples: Data[], now: number): Data {
  const inTwoWeeks = new Date(now + 14 * 86_400_000).toISOString().slice(0, 10);
  const fields = steps.flatMap((step): [string, unknown][] => {
    if (step.type === "condition") return [[step.field, step.value ?? true]];
    if (step.type === "delay") return [[step.until ?? "", inTwoWeeks]];
    const texts = step.type === "send" ? `${step.subject} ${JSON.stringify(step.props)}` : "";
    return [...texts.matchAll(PLACEHOLDER)].map(([, path = ""]) => [path, "Sample"]);
  });
  const known = fields.filter(([path]) => path !== "");
  const data = known.reduce<unknown>(
    (all, [path, value]) => withPath(all, path.split("."), value),
    Object.assign({}, ...samples),
  );
  // What decides the path is what people come to change, so it goes first.
  const first = known.map(([path]) => [path.split(".")[0], undefined]);
  return Object.assign(Object.fromEntries(first), data);
}

/** The events that an automation listens for once it has started. */
export function eventsOf({ steps, exitOn = [] }: DraftAutomation): string[] {
  const awaited = steps.flatMap((step) => (step.type === "wait" ? step.event : []));
  return [...new Set([...awaited, ...exitOn])].filter(Boolean);
}
