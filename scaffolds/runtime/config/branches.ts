import type { Step } from "./schema.js";

export interface Branch {
  /** `then`, `else`, or a split's `A`, `B`, … */
  label: string;
  steps: string[];
}

export function branchesOf(step: Step): Branch[] {
  if (step.type === "split") {
    return step.branches.map(({ steps }, index) => ({ label: String.fromCharCode(65 + index), steps }));
  }
  if (step.type !== "condition" && step.type !== "wait") return [];
  return [
    { label: "then", steps: step.thenSteps },
    { label: "else", steps: step.elseSteps },
  ];
}

/** The steps that run in list order: a step named in a branch belongs to that branch. */
export function mainLine(steps: Step[]): Step[] {
  const owned = new Set(steps.flatMap(branchesOf).flatMap((branch) => branch.steps));
  return steps.filter((step) => !owned.has(step.id));
}
