/** Limits on evaluation. The state can be global: evaluation is synchronous, so two scans never overlap here. */
const MAX_DEPTH = 150;
const MAX_STEPS = 4000;
const SMALL_BUDGET_STEPS = 300;

let depth = 0;
let left = 0;
let total = 0;

/** The number of steps so far. Subtract two readings to measure the work between them. */
export function workDone(): number {
  return total;
}

/** True when the current evaluation has run out of steps. Its result may be partial, and must not be cached. */
export function isOverBudget(): boolean {
  return depth > 0 && left < 0;
}

/** Runs one step of the current evaluation, or starts a new one. Undefined if a limit has been reached. */
export function withBudget<Answer>(work: () => Answer, steps = MAX_STEPS): Answer | undefined {
  if (depth === 0) left = steps;
  if (depth > MAX_DEPTH || --left < 0) return undefined;
  total++;
  depth++;
  try {
    return work();
  } finally {
    depth--;
  }
}

/** For tests that run on every call's arguments. Most of those are data, and expensive to evaluate in full. */
export function withSmallBudget(ask: () => boolean): boolean {
  return withBudget(ask, SMALL_BUDGET_STEPS) ?? false;
}
