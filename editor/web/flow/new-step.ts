import type { DraftStep, StepType } from "../../../scaffolds/runtime/steps/index.js";
import { descriptorOf } from "../../../scaffolds/runtime/steps/index.js";
import { freeStepId } from "./tree.js";

export function newStep(steps: DraftStep[], type: StepType, templates: string[]): DraftStep {
  const unused = templates.filter(
    (name) => !steps.some((step) => "template" in step && step.template === name),
  );
  const template = unused.find((name) => name === "welcome") ?? unused[0] ?? templates[0] ?? "";
  return descriptorOf(type).create(freeStepId(steps, type), template);
}
