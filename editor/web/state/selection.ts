import { createStore, useStore } from "./store.js";
import type { DraftAutomation } from "./types.js";

/** What the right panel shows. */
export type Selection = "trigger" | "settings" | "simulate" | { stepId: string };

const selections = createStore<ReadonlyMap<string, Selection>>(new Map());

export const select = (automationId: string, selection: Selection): void =>
  selections.set(new Map(selections.get()).set(automationId, selection));

export const stepIdOf = (selection: Selection): string | undefined =>
  typeof selection === "string" ? undefined : selection.stepId;

/** The first mail is selected by default. If the selected step is removed, the trigger is selected. */
export function useSelection({ id, steps }: DraftAutomation): Selection {
  const first = steps.find(({ type }) => type === "send");
  const selection = useStore(selections).get(id) ?? (first ? { stepId: first.id } : "trigger");
  return typeof selection === "string" || steps.some((step) => step.id === selection.stepId)
    ? selection
    : "trigger";
}
