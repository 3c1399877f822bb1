import { mainLine } from "../../../scaffolds/runtime/config/branches.js";
import type { Automation, StepOf } from "../../../scaffolds/runtime/config/schema.js";
import { descriptorOf } from "../../../scaffolds/runtime/steps/index.js";
import type { Finding } from "../finding.js";
import { parseHooksFile, returnsNothing } from "./hooks.js";
import { type Place, type ProjectRule, sendsOf } from "./project.js";
import { findTriggerCalls, type TriggerCall } from "./trigger-calls.js";

/** The keys of the run's data that a step's required props come from. */
function neededKeys(step: StepOf<"send">, required: readonly string[]): string[] {
  return required.flatMap((prop) => {
    const own = step.props?.[prop];
    if (own === undefined) return prop;
    return (typeof own === "string" && /^\{\{\s*([^.{}\s]+)[^{}]*\}\}$/.exec(own)?.[1]) || [];
  });
}

/** Data can also come later: from `loadData` after a delay, or with the event that ends a wait. */
function mayGainData(automation: Automation, step: StepOf<"send">, hookIsEmpty: boolean): boolean {
  const line = mainLine(automation.steps);
  const leading = line.slice(0, line.indexOf(step) + 1);
  if (leading.length > 0 && leading.every(({ type }) => type === "send")) return false;
  return !hookIsEmpty || automation.steps.some(({ type }) => descriptorOf(type).awaitedEvent);
}

function startsOf(
  automation: Automation,
  calls: TriggerCall[],
  place: Place,
): (Place & { keys: string[] })[] {
  const { trigger, id } = automation;
  if (trigger.type === "schedule") return trigger.to === undefined ? [] : [{ ...place, keys: [] }];
  const event = trigger.type === "event" ? trigger.event : undefined;
  return calls.filter(({ callee, name }) => name === (callee === "trigger" ? event : id));
}

export const missingProps: ProjectRule = async (project) => {
  const sends = sendsOf(project.config);
  const calls = sends.length > 0 ? await findTriggerCalls(project.root) : [];
  const hooks = parseHooksFile(project);
  const hookIsEmpty = !hooks || returnsNothing(hooks, "loadData");
  return sends.flatMap(({ automation, step, path }) => {
    if (mayGainData(automation, step, hookIsEmpty)) return [];
    const needed = neededKeys(step, project.templates.get(step.template)?.required ?? []);
    return startsOf(automation, calls, project.at(path)).flatMap(({ file, line, keys }): Finding[] => {
      const lacking = needed.filter((key) => !keys.includes(key) && key !== "unsubscribeUrl");
      if (lacking.length === 0) return [];
      const message = `The step "${step.id}" of "${automation.id}" needs ${lacking.join(", ")}, which a run that starts here doesn't have.`;
      const hint = "Add it to the step's props, or to the run's data.";
      return [{ severity: "error", code: "missing-prop", file, line, message, hint }];
    });
  });
};
