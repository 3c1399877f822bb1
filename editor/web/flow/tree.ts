// The config has a flat list of steps, in which a branch names its steps by id. These functions edit it as a tree.

import { freeId } from "../../../core/host/config/ids.js";
import { branchesOf, mainLine } from "../../../scaffolds/runtime/config/branches.js";
import { sameJson } from "../../../scaffolds/runtime/config/values.js";
import type { DraftStep } from "../../../scaffolds/runtime/steps/index.js";
import { withLeaf } from "./leaves.js";

/** A place between steps: in the main line, or in one branch of the step `owner`. */
export interface Slot {
  owner?: string | undefined;
  branch: number;
  index: number;
}

/** The ids of the steps in each of a step's branches. */
export const branchIds = (step: DraftStep): string[][] => branchesOf(step).map(({ steps }) => steps);

/** Writes only the branches that change, so that an empty one isn't added to the file. */
function mapBranches(step: DraftStep, change: (ids: string[], branch: number) => string[]): DraftStep {
  return branchesOf(step).reduce((changed, { path, steps }, branch) => {
    const value = change(steps, branch);
    return sameJson(value, steps) ? changed : withLeaf(changed, { path: path.split(/[.[\]]+/), value });
  }, step);
}

export const stepById = (steps: DraftStep[], id: string | undefined): DraftStep | undefined =>
  steps.find((step) => step.id === id);

export function lineOf(steps: DraftStep[], { owner, branch }: Omit<Slot, "index">): string[] {
  const step = stepById(steps, owner);
  if (step) return branchIds(step)[branch] ?? [];
  return mainLine(steps).map(({ id }) => id);
}

/** A step, and all that is in its branches. */
export function familyOf(steps: DraftStep[], id: string): Set<string> {
  const family = new Set([id]);
  for (const member of family) {
    const step = stepById(steps, member);
    for (const child of step ? branchIds(step).flat() : []) family.add(child);
  }
  return family;
}

/** A step's position. If two branches share the step, its position in the first. */
export function slotOf(steps: DraftStep[], id: string): Slot {
  for (const step of steps) {
    const branch = branchIds(step).findIndex((ids) => ids.includes(id));
    if (branch >= 0) return { owner: step.id, branch, index: branchIds(step)[branch]?.indexOf(id) ?? 0 };
  }
  return { branch: 0, index: lineOf(steps, { branch: 0 }).indexOf(id) };
}

/** Inserts `family`, a step and the steps of its branches, so that the file lists steps in the order of the flow. */
export function insertSteps(steps: DraftStep[], slot: Slot, family: DraftStep[], id: string): DraftStep[] {
  const line = lineOf(steps, slot);
  const owner = stepById(steps, slot.owner);
  const earlier = [
    ...(owner ? branchIds(owner).slice(0, slot.branch).flat() : []),
    ...line.slice(0, slot.index),
  ];
  const before = new Set([owner?.id, ...earlier.flatMap((other) => [...familyOf(steps, other)])]);
  const natural = steps.findLastIndex((step) => before.has(step.id)) + 1;
  // The main line runs in list order, so the new step must come before the next step of that line.
  const next = owner ? -1 : steps.findIndex((step) => step.id === line[slot.index]);
  const linked = steps.map((step) =>
    step === owner
      ? mapBranches(step, (ids, branch) => (branch === slot.branch ? ids.toSpliced(slot.index, 0, id) : ids))
      : step,
  );
  return linked.toSpliced(next < 0 ? natural : Math.min(natural, next), 0, ...family);
}

/** Also removes the steps of its branches. */
export function removeStep(steps: DraftStep[], id: string): DraftStep[] {
  const family = familyOf(steps, id);
  return steps
    .filter((step) => !family.has(step.id))
    .map((step) => mapBranches(step, (ids) => ids.filter((other) => other !== id)));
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
export function allSlots(steps: DraftStep[], line: Omit<Slot, "index"> = { branch: 0 }): Slot[] {
  const ids = lineOf(steps, line);
  const slots = ids.flatMap((owner, index) => {
    const step = stepById(steps, owner);
    const inside = (step ? branchIds(step) : []).flatMap((_, branch) => allSlots(steps, { owner, branch }));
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
    mapBranches(step.id === id ? { ...step, id: next } : step, (ids) => ids.map(rename)),
  );
}

export const freeStepId = (steps: DraftStep[], wanted: string): string =>
  freeId(
    wanted,
    steps.map(({ id }) => id),
  );

/** Removes the steps of any branch that was deleted. If they stayed in the list, they would run for everybody. */
export function replaceStep(steps: DraftStep[], next: DraftStep): DraftStep[] {
  const before = stepById(steps, next.id);
  const kept = branchIds(next).flat();
  const dropped = (before ? branchIds(before).flat() : []).filter((id) => !kept.includes(id));
  return dropped.reduce(
    removeStep,
    steps.map((step) => (step === before ? next : step)),
  );
}
