import { sameJson } from "../../../scaffolds/runtime/config/values.js";
import type { DraftStep } from "../../../scaffolds/runtime/steps/index.js";
import { branchIds } from "../flow/tree.js";
import type { DraftAutomation, DraftConfig } from "./types.js";

/** The value from the side that changed it. If both sides did, mine wins. */
const pick = <Value>(base: Value, mine: Value, theirs: Value): Value =>
  sameJson(base, mine) ? theirs : mine;

const byId = <Item extends { id: string }>(items: Item[] | undefined, id: string): Item | undefined =>
  items?.find((item) => item.id === id);

const shapeOf = (steps: DraftStep[]): unknown => steps.map((step) => [step.id, branchIds(step)]);

/**
 * Merges step by step. If both sides changed the tree's shape, mine wins whole. Otherwise one side could add a step
 * to a branch that the other deleted, and that step would run for everybody.
 */
function mergeSteps(base: DraftStep[], mine: DraftStep[], theirs: DraftStep[]): DraftStep[] {
  const iReshaped = !sameJson(shapeOf(base), shapeOf(mine));
  const [frame, other] = iReshaped ? [mine, theirs] : [theirs, mine];
  const merged = frame.map((step) => {
    const [before, own, their] = [base, mine, theirs].map((steps) => byId(steps, step.id));
    return pick(before, own, their) ?? step;
  });
  const whole = sameJson(shapeOf(other), shapeOf(base)) && sameJson(shapeOf(merged), shapeOf(frame));
  const dropsAnEdit = other.some((step) => !byId(frame, step.id) && !sameJson(step, byId(base, step.id)));
  return whole && !dropsAnEdit ? merged : mine;
}

function mergeAutomation(
  base: DraftAutomation,
  mine: DraftAutomation,
  theirs: DraftAutomation,
): DraftAutomation {
  const merged = { ...theirs, steps: mergeSteps(base.steps, mine.steps, theirs.steps) };
  for (const key of Object.keys({ ...base, ...mine })) {
    const own: unknown = Reflect.get(mine, key);
    if (key === "steps" || sameJson(Reflect.get(base, key), own)) continue;
    if (own === undefined) Reflect.deleteProperty(merged, key);
    else Reflect.set(merged, key, own);
  }
  return merged;
}

/** Whether their file may have this automation under another id. If both were on, each mail would be sent twice. */
function mayRepeat(own: DraftAutomation, base: DraftConfig, mine: DraftConfig, theirs: DraftConfig): boolean {
  const lacking = (config: DraftConfig, other: DraftConfig): DraftAutomation[] =>
    (config.automations ?? []).filter(({ id }) => !byId(other.automations, id));
  const [gone, added] = [lacking(base, theirs), lacking(theirs, base)];
  const fromGone = gone.some(({ id }) => id === own.id || !byId(mine.automations, id));
  return fromGone && !byId(theirs.automations, own.id) && added.some(({ id }) => !byId(mine.automations, id));
}

/** Their file with my edits in it. The page edits nothing but automations. */
export function merge(base: DraftConfig, mine: DraftConfig, theirs: DraftConfig): DraftConfig {
  const ids = new Set([theirs, mine].flatMap(({ automations = [] }) => automations.map(({ id }) => id)));
  const automations = [...ids].flatMap((id) => {
    const [before, own, their] = [base, mine, theirs].map((config) => byId(config.automations, id));
    if (before && own && their) return mergeAutomation(before, own, their);
    const kept = pick(before, own, their);
    if (!kept) return [];
    return kept === own && mayRepeat(own, base, mine, theirs) ? { ...own, enabled: false } : kept;
  });
  return { ...theirs, automations };
}

/** The automations in which `merge` loses one of their changes. Swapping the sides gives these a different result. */
export function clashes(base: DraftConfig, mine: DraftConfig, theirs: DraftConfig): DraftAutomation[] {
  const [one, other] = [merge(base, mine, theirs), merge(base, theirs, mine)];
  const all = new Map(
    [theirs, mine].flatMap(({ automations = [] }) => automations.map((each) => [each.id, each])),
  );
  return [...all.values()].filter(
    ({ id }) => !sameJson(byId(one.automations, id), byId(other.automations, id)),
  );
}

/** My automations that `merge` switches off, because their file may have them under another id. */
export function switchedOff(base: DraftConfig, mine: DraftConfig, theirs: DraftConfig): DraftAutomation[] {
  const { automations } = merge(base, mine, theirs);
  return (mine.automations ?? []).filter(
    ({ id, enabled }) =>
      enabled !== false && !byId(theirs.automations, id) && byId(automations, id)?.enabled === false,
  );
}
