import type { Finding } from "../state/problems.js";
import type { DraftStepOf, StepType } from "../state/types.js";

export interface StepFormProps<Type extends StepType> {
  step: DraftStepOf<Type>;
  at(field: string): Finding[];
  set(fields: Partial<DraftStepOf<Type>>): void;
}
