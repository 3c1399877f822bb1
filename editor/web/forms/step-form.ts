import type { LucideIcon } from "lucide-react";
import type { ComponentType } from "react";
import type { StepType } from "../../../scaffolds/runtime/steps/index.js";
import type { Finding } from "../state/problems.js";
import type { DraftAutomation, DraftStepOf } from "../state/types.js";
import type { Workspace } from "../state/workspace.js";
import type { Color } from "../ui/panel.js";

export interface StepFormProps<Type extends StepType> {
  step: DraftStepOf<Type>;
  automation: DraftAutomation;
  /** The problems of one field. */
  at(field: string): Finding[];
  set(fields: Partial<DraftStepOf<Type>>): void;
}

/** How the editor shows and edits one type of step. The rest is in the type's descriptor. */
export interface StepForm<Type extends StepType> {
  icon: LucideIcon;
  color: Color;
  Fields: ComponentType<StepFormProps<Type>>;
  /** Fields that are folded away with the ID. `title` is the text of the fold. */
  advanced?: { title(step: DraftStepOf<Type>): string; Fields: ComponentType<StepFormProps<Type>> };
  /** Shown below the form. */
  Preview?: ComponentType<StepFormProps<Type>>;
  /** The card's two lines, where they aren't the descriptor's description and label. */
  card?(step: DraftStepOf<Type>, workspace: Workspace): { title?: string; detail?: string };
}
