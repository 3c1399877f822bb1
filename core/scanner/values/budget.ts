/** Limits on working values out. That is synchronous, so scans in one process never overlap here. */
const MAX_DEPTH = 150;
const MAX_STEPS = 4000;
const GLANCE_STEPS = 300;

let depth = 0;
let left = 0;
let total = 0;

/** A count that only grows: the difference of two is the work done between them. */
export function workDone(): number {
  return total;
}

/** True when the question at hand has run out, so that an answer may be partial, and must not be kept. */
export function isSpent(): boolean {
  return depth > 0 && left < 0;
}

/** Takes one step of the question at hand, or starts a question. Undefined past the limits. */
export function step<Answer>(work: () => Answer, steps = MAX_STEPS): Answer | undefined {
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

/** For what is asked of every call's arguments, most of which are data with a long history. */
export function atAGlance(ask: () => boolean): boolean {
  return step(ask, GLANCE_STEPS) ?? false;
}
