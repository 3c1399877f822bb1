import type { DraftStep, StepType } from "../../../scaffolds/runtime/steps/index.js";
import { newStep } from "../flow/new-step.js";
import {
  insertSteps,
  lineOf,
  moveStep,
  removeStep,
  renameStep,
  replaceStep,
  type Slot,
  slotBeside,
  slotOf,
  stepById,
} from "../flow/tree.js";
import { changeAutomation } from "./automations.js";
import type { Finding } from "./problems.js";
import { type Selection, select, stepIdOf, useSelection } from "./selection.js";
import { type DraftAutomation, patch } from "./types.js";
import { useWorkspace } from "./workspace.js";

/** The open automation, and all that can be done to it. */
export interface Flow {
  automation: DraftAutomation;
  selection: Selection;
  step: DraftStep | undefined;
  findings: Finding[];
  select(selection: Selection): void;
  set(fields: Partial<DraftAutomation>, key?: string): void;
  setStep<Step extends DraftStep>(step: Step, fields: Partial<Step>): void;
  /** With no slot, it goes after the selected step, or else at the end. */
  add(type: StepType, slot?: Slot): void;
  move(id: string, to: Slot | -1 | 1): void;
  remove(id: string): void;
  rename(id: string, next: string): void;
}

export function useFlow(automation: DraftAutomation): Flow {
  const { edit, findings, templates } = useWorkspace();
  const { id: automationId, steps } = automation;
  const selection = useSelection(automation);
  const step = stepById(steps, stepIdOf(selection));
  const choose = (next: Selection): void => select(automationId, next);
  const set: Flow["set"] = (fields, key = Object.keys(fields).join()) =>
    edit(
      (config) => changeAutomation(config, automationId, (before) => patch(before, fields)),
      key === "steps" ? undefined : `${automationId} ${key}`,
    );

  function nextSlot(): Slot {
    const slot = step && slotOf(steps, step.id);
    return slot
      ? { ...slot, index: slot.index + 1 }
      : { branch: 0, index: lineOf(steps, { branch: 0 }).length };
  }

  return {
    automation,
    selection,
    step,
    findings: findings.filter((finding) => finding.automationId === automationId),
    select: choose,
    set,
    setStep: (before, fields) =>
      set({ steps: replaceStep(steps, patch(before, fields)) }, `${before.id} ${Object.keys(fields)}`),
    add(type, slot = nextSlot()) {
      const added = newStep(
        steps,
        type,
        templates.map(({ name }) => name),
      );
      set({ steps: insertSteps(steps, slot, [added], added.id) });
      choose({ stepId: added.id });
    },
    move(id, to) {
      const slot = typeof to === "number" ? slotBeside(steps, id, to) : to;
      if (slot) set({ steps: moveStep(steps, id, slot) });
      choose({ stepId: id });
    },
    remove(id) {
      const slot = slotOf(steps, id);
      const above = lineOf(steps, slot)[slot.index - 1] ?? slot.owner;
      set({ steps: removeStep(steps, id) });
      choose(above === undefined ? "trigger" : { stepId: above });
    },
    rename(id, next) {
      set({ steps: renameStep(steps, id, next) });
      choose({ stepId: next });
    },
  };
}
