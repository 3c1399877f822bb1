import type { z } from "zod/v4";
import type { automationSchema, configSchema } from "../../../scaffolds/runtime/config/schema.js";
import type { DraftStep, StepType } from "../../../scaffolds/runtime/steps/index.js";

// The page edits the file's own JSON, with no defaults filled in, so that a save changes only what was edited.
export type DraftConfig = z.input<typeof configSchema>;
export type DraftAutomation = z.input<typeof automationSchema>;
export type DraftStepOf<Type extends StepType> = Extract<DraftStep, { type: Type }>;
export type DraftTrigger = DraftAutomation["trigger"];

/** Sets these fields. One that is undefined is removed. */
export function patch<Value extends object>(value: Value, fields: Partial<Value>): Value {
  const next = { ...value, ...fields };
  for (const key in fields) if (fields[key] === undefined) delete next[key];
  return next;
}
