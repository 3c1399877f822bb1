import * as z from "zod/v4";
import { conditionDescriptor } from "./condition.js";
import { delayDescriptor } from "./delay.js";
import type { StepDescriptor } from "./descriptor.js";
import { sendDescriptor } from "./send.js";
import { splitDescriptor } from "./split.js";
import { waitDescriptor } from "./wait.js";

/** Every type of step, in the order of the menus. */
const STEP_LIST = [
  sendDescriptor,
  delayDescriptor,
  conditionDescriptor,
  waitDescriptor,
  splitDescriptor,
] as const;

// zod wants a list that it can see is not empty.
const [firstDescriptor, ...otherDescriptors] = STEP_LIST;
export const stepSchema = z.discriminatedUnion("type", [
  firstDescriptor.schema,
  ...otherDescriptors.map(({ schema }) => schema),
]);

/** A step as the file has it, without defaults. Every parsed step is one too. */
export type DraftStep = z.input<typeof stepSchema>;
export type StepType = DraftStep["type"];
type AnyStepDescriptor = StepDescriptor<z.ZodType, DraftStep>;

export const STEP_DESCRIPTORS = new Map<StepType, AnyStepDescriptor>(
  STEP_LIST.map((descriptor) => [descriptor.schema.shape.type.value, descriptor]),
);
export const STEP_TYPES = Array.from(STEP_DESCRIPTORS.keys());

export function descriptorOf(type: StepType): AnyStepDescriptor {
  const descriptor = STEP_DESCRIPTORS.get(type);
  if (!descriptor) throw new Error(`This version of the email runtime has no step type "${type}".`);
  return descriptor;
}
