// The config lists steps flat, and a branch names its steps. These functions edit that list as the tree that it means.
import { freeId } from "../../../core/host/config/ids.js";
import type { DraftStep } from "../state/types.js";

/** A place between steps: in the main line, or in one arm of the step `owner`. */
export interface Slot {
  owner?: string | undefined;
  arm: number;
  index: number;
}

export function armsOf(step: DraftStep): string[][] {
  if (step.type === "split") return step.branches.map(({ steps = [] }) => steps);
  return step.type === "condition" || step.type === "wait"
    ? [step.thenSteps ?? [], step.elseSteps ?? []]
    : [];
}

function mapArms(step: DraftStep, change: (ids: string[], arm: number) => string[]): DraftStep {
  const changed = armsOf(step).map((ids, arm) => {
    const next = change(ids, arm);
    return next.length === ids.length && next.every((id, index) => id === ids[index]) ? undefined : next;
  });
  if (changed.every((ids) => ids === undefined)) return step;
  if (step.type === "split") {
    const branches = step.branches.map((branch, arm) =>
      changed[arm] ? { ...branch, steps: changed[arm] } : branch,
    );
    return { ...step, branches };
  }
  const [thenSteps, elseSteps] = changed;
  return { ...step, ...(thenSteps && { thenSteps }), ...(elseSteps && { elseSteps }) };
}

export const stepById = (steps: DraftStep[], id: string | undefined): DraftStep | undefined =>
  steps.find((step) => step.id === id);

export function lineOf(steps: DraftStep[], { owner, arm }: Omit<Slot, "index">): string[] {
  const step = stepById(steps, owner);
  if (step) return armsOf(step)[arm] ?? [];
  const owned = new Set(steps.flatMap(armsOf).flat());
  return steps.map(({ id }) => id).filter((id) => !owned.has(id));
}

/** A step, and all that is in its branches. */
export function familyOf(steps: DraftStep[], id: string): Set<string> {
  const family = new Set([id]);
  for (const member of family) {
    const step = stepById(steps, member);
    for (const child of step ? armsOf(step).flat() : []) family.add(child);
  }
  return family;
}

/** Where a step stands. One that two arms share is given in the first. */
export function slotOf(steps: DraftStep[], id: string): Slot {
  for (const step of steps) {
    const arm = armsOf(step).findIndex((ids) => ids.includes(id));
    if (arm >= 0) return { owner: step.id, arm, index: armsOf(step)[arm]?.indexOf(id) ?? 0 };
  }
  return { arm: 0, index: lineOf(steps, { arm: 0 }).indexOf(id) };
}

/** `family` is a step and what it owns. It goes where a reader of the file would look for it. */
export function insertSteps(steps: DraftStep[], slot: Slot, family: DraftStep[], id: string): DraftStep[] {
  const line = lineOf(steps, slot);
  const owner = stepById(steps, slot.owner);
  const earlier = [...(owner ? armsOf(owner).slice(0, slot.arm).flat() : []), ...line.slice(0, slot.index)];
  const before = new Set([owner?.id, ...earlier.flatMap((other) => [...familyOf(steps, other)])]);
  const natural = steps.findLastIndex((step) => before.has(step.id)) + 1;
  // In the main line the list's order is the run's, wherever the file keeps the branches' steps.
  const next = owner ? -1 : steps.findIndex((step) => step.id === line[slot.index]);
  const linked = steps.map((step) =>
    step === owner
      ? mapArms(step, (ids, arm) => (arm === slot.arm ? ids.toSpliced(slot.index, 0, id) : ids))
      : step,
  );
  return linked.toSpliced(next < 0 ? natural : Math.min(natural, next), 0, ...family);
}

/** Takes its branches with it. */
export function removeStep(steps: DraftStep[], id: string): DraftStep[] {
  const family = familyOf(steps, id);
  return steps
    .filter((step) => !family.has(step.id))
    .map((step) => mapArms(step, (ids) => ids.filter((other) => other !== id)));
}

/** False for a slot inside the step itself, and for the two beside it. */
export function canMove(steps: DraftStep[], id: string, slot: Slot): boolean {
  if (slot.owner !== undefined && familyOf(steps, id).has(slot.owner)) return false;
  const line = lineOf(steps, slot);
  return line[slot.index] !== id && line[slot.index - 1] !== id;
}

export function moveStep(steps: DraftStep[], id: string, slot: Slot): DraftStep[] {
  if (!canMove(steps, id, slot)) return steps;
  const family = familyOf(steps, id);
  const index = lineOf(steps, slot)
    .slice(0, slot.index)
    .filter((other) => other !== id).length;
  const moved = steps.filter((step) => family.has(step.id));
  return insertSteps(removeStep(steps, id), { ...slot, index }, moved, id);
}

/** Every slot, from the top down and from left to right. */
export function allSlots(steps: DraftStep[], line: Omit<Slot, "index"> = { arm: 0 }): Slot[] {
  const ids = lineOf(steps, line);
  const slots = ids.flatMap((owner, index) => {
    const step = stepById(steps, owner);
    const inside = (step ? armsOf(step) : []).flatMap((_, arm) => allSlots(steps, { owner, arm }));
    return [{ ...line, index }, ...inside];
  });
  return [...slots, { ...line, index: ids.length }];
}

/** The next slot up or down. It leads into branches and out of them, so that keys alone reach every place. */
export function slotBeside(steps: DraftStep[], id: string, direction: -1 | 1): Slot | undefined {
  const slots = direction === 1 ? allSlots(steps) : allSlots(steps).reverse();
  const own = slots.findIndex((slot) => lineOf(steps, slot)[slot.index] === id);
  return slots.slice(own).find((slot) => canMove(steps, id, slot));
}

export function renameStep(steps: DraftStep[], id: string, next: string): DraftStep[] {
  if (next === "" || stepById(steps, next)) return steps;
  const rename = (other: string): string => (other === id ? next : other);
  return steps.map((step) =>
    mapArms(step.id === id ? { ...step, id: next } : step, (ids) => ids.map(rename)),
  );
}

export const freeStepId = (steps: DraftStep[], wanted: string): string =>
  freeId(
    wanted,
    steps.map(({ id }) => id),
  );

/** Steps that it no longer names are removed: left in the list, they would run for everybody. */
export function replaceStep(steps: DraftStep[], next: DraftStep): DraftStep[] {
  const before = stepById(steps, next.id);
  const kept = armsOf(next).flat();
  const dropped = (before ? armsOf(before).flat() : []).filter((id) => !kept.includes(id));
  return dropped.reduce(
    removeStep,
    steps.map((step) => (step === before ? next : step)),
  );
}
