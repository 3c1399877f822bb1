import type { Branch } from "../steps/descriptor.js";
import { type DraftStep, descriptorOf } from "../steps/index.js";

export function branchesOf(step: DraftStep): Branch[] {
  return descriptorOf(step.type).branches(step);
}

/** The steps that are in no branch. They run in the order of the list. */
export function mainLine<AnyStep extends DraftStep>(steps: AnyStep[]): AnyStep[] {
  const inBranches = new Set<string>();
  for (const step of steps) {
    for (const branch of branchesOf(step)) for (const id of branch.steps) inBranches.add(id);
  }
  return steps.filter((step) => !inBranches.has(step.id));
}
