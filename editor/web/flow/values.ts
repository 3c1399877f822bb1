import { parseTypedValue } from "../../../scaffolds/runtime/config/values.js";
import { type Data, isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { descriptorOf } from "../../../scaffolds/runtime/steps/index.js";
import type { DraftAutomation } from "../state/types.js";

/** Converts between a value and its text in an input. */
export const TYPED_VALUE = {
  parse: parseTypedValue,
  show: (value: unknown): string =>
    typeof value === "string" && parseTypedValue(value) === value ? value : (JSON.stringify(value) ?? ""),
};

function withPath(data: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return data ?? value;
  const object = isRecord(data) ? data : {};
  return { ...object, [key]: withPath(Object.hasOwn(object, key) ? object[key] : undefined, rest, value) };
}

/** Data to start a simulation from: the templates' samples, and a value for each field that a step reads. */
export function sampleData({ steps }: DraftAutomation, samples: Data[], now: number): Data {
  const fields = steps.flatMap((step) => descriptorOf(step.type).sampleData?.(step, now) ?? []);
  const known = fields.filter(([path]) => path !== "");
  const data = known.reduce<unknown>(
    (all, [path, value]) => withPath(all, path.split("."), value),
    Object.assign({}, ...samples),
  );
  // The fields that the steps read go first, because they are the ones that people want to change.
  const first = known.map(([path]) => [path.split(".")[0], undefined]);
  return Object.assign(Object.fromEntries(first), data);
}

/** The events that an automation listens for once it has started. */
export function eventsOf({ steps, exitOn = [] }: DraftAutomation): string[] {
  const awaited = steps.flatMap((step) => descriptorOf(step.type).awaitedEvent?.(step) ?? []);
  return [...new Set([...awaited, ...exitOn])].filter(Boolean);
}
