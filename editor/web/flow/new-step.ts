import type { DraftStep, StepType } from "../state/types.js";
import { freeStepId } from "./tree.js";

export function newStep(steps: DraftStep[], type: StepType, templates: string[]): DraftStep {
  const id = freeStepId(steps, type);
  switch (type) {
    case "send": {
      const unused = templates.filter(
        (name) => !steps.some((step) => "template" in step && step.template === name),
      );
      return {
        id,
        type,
        template: unused.find((name) => name === "welcome") ?? unused[0] ?? templates[0] ?? "",
      };
    }
    case "delay":
      return { id, type, duration: "1d" };
    case "condition":
      return { id, type, field: "", operator: "equals", value: true, thenSteps: [], elseSteps: [] };
    case "wait":
      return { id, type, event: "", timeout: "3d", thenSteps: [], elseSteps: [] };
    case "split":
      return { id, type, branches: [50, 50].map((weight) => ({ weight, steps: [] })) };
  }
}
