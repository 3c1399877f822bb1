import { branchesOf, mainLine } from "../../../scaffolds/runtime/config/branches.js";
import type { Automation, Step, StepOf } from "../../../scaffolds/runtime/config/schema.js";
import { descriptorOf } from "../../../scaffolds/runtime/steps/index.js";
import { evaluateCondition } from "../../../scaffolds/runtime/steps/operators.js";
import type { ProjectRule } from "./project.js";

/** The conditions that a run has passed since its last wait. Its data may change during a wait. */
type Known = { step: StepOf<"condition">; met: boolean }[];

function verdictOf(step: StepOf<"condition">, known: Known): boolean | undefined {
  for (const { step: earlier, met } of known.filter((entry) => entry.step.field === step.field)) {
    const test = ({ operator, value }: typeof step): string => JSON.stringify([operator, value]);
    if (test(earlier) === test(step)) return met;
    if (earlier.operator === (met ? "equals" : "notEquals")) {
      return evaluateCondition({ ...step, field: "value" }, { value: earlier.value }).met;
    }
  }
  return undefined;
}

/** Why no run takes this branch, if none can. */
function closedBecause({ exitOn }: Automation, step: Step, branch: number, known: Known): string | undefined {
  const reason = descriptorOf(step.type).whyUnreachable?.(step, branch, exitOn ?? []);
  if (reason) return reason;
  if (step.type !== "condition" || verdictOf(step, known) !== (branch !== 0)) return undefined;
  return `an earlier condition on ${step.field} makes "${step.id}" always ${branch !== 0}`;
}

const waits = (step: Step): boolean => descriptorOf(step.type).waitTime !== undefined;

/** The first step of each branch that no run takes, unless the other branch shares it. */
function unreachable(automation: Automation): Map<string, string> {
  const byId = new Map(automation.steps.map((step) => [step.id, step]));
  const [closed, reached] = [new Map<string, string>(), new Set<string>()];
  const visit = (ids: string[], before: Known): boolean => {
    let waited = false;
    for (const step of ids.flatMap((id) => byId.get(id) ?? [])) {
      waited ||= waits(step);
      // A step that both branches share is visited without known conditions, which also bounds the walk.
      const known: Known = waited || reached.has(step.id) ? [] : before;
      const branches = branchesOf(step).filter(({ steps }) => steps.some((id) => !reached.has(id)));
      reached.add(step.id);
      for (const { label, steps } of branches) {
        const index = branchesOf(step).findIndex((branch) => branch.label === label);
        const reason = closedBecause(automation, step, index, known);
        if (reason && steps[0]) closed.set(steps[0], reason);
        else if (visit(steps, step.type === "condition" ? [...known, { step, met: index === 0 }] : known))
          waited = true;
      }
    }
    return waited;
  };
  visit(
    mainLine(automation.steps).map(({ id }) => id),
    [],
  );
  return new Map([...closed].filter(([id]) => !reached.has(id)));
}

export const unreachableSteps: ProjectRule = ({ config, at }) =>
  config.automations.flatMap((automation, outer) =>
    [...unreachable(automation)].map(([id, reason]) => ({
      severity: "warning",
      code: "unreachable-step",
      ...at(["automations", outer, "steps", automation.steps.findIndex((step) => step.id === id)]),
      message: `No run reaches the step "${id}": ${reason}.`,
      hint: "Correct that, or remove the step.",
    })),
  );
