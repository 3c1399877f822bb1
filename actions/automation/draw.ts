import {
  describeSettings,
  describeStep,
  describeTrigger,
  printable,
} from "../../core/host/config/describe.js";
import { branchesOf, mainLine } from "../../scaffolds/runtime/config/branches.js";
import type { Automation, Config, Step } from "../../scaffolds/runtime/config/schema.js";
import type { Terminal } from "../action.js";

/** Draws the items as the children of one tree node. */
function tree(items: string[][]): string[] {
  return items.flatMap((lines, index) => {
    const [fork, stem] = index === items.length - 1 ? ["└─ ", "   "] : ["├─ ", "│  "];
    return lines.map((line, place) => (place === 0 ? fork : stem) + line);
  });
}

export function drawAutomation(
  automation: Automation,
  cap: Config["frequencyCap"],
  paint: Terminal["paint"],
): string {
  const byId = new Map(automation.steps.map((step) => [step.id, step]));
  const drawn = new Set<Step>();

  const drawStep = (step: Step): string[] => {
    const colour = step.type === "send" ? paint.green : String;
    const title = `${colour(printable(describeStep(step)))}  ${paint.dim(`[${printable(step.id)}]`)}`;
    const branches = branchesOf(step);
    // Two branches may share a step. Drawing its branches again would double the drawing at each level.
    if (drawn.has(step) && branches.length > 0) return [`${title} as above`];
    drawn.add(step);
    const subtrees = branches.map((branch) => {
      const name = paint.yellow(branch.title);
      const inner = branch.steps.flatMap((id) => byId.get(id) ?? []).map(drawStep);
      return inner.length > 0 ? [name, ...tree(inner)] : [`${name}: nothing`];
    });
    return [title, ...tree(subtrees)];
  };

  const { id, name, kind, trigger, steps } = automation;
  const capped = cap && kind !== "transactional" ? [`At most ${cap.max} marketing mails in ${cap.per}`] : [];
  return [
    `${paint.bold(printable(name || id))}  ${paint.dim(`[${printable(id)}]`)}`,
    ...[...describeSettings(automation), ...capped].map((setting) => paint.dim(printable(setting))),
    "",
    paint.cyan(printable(describeTrigger(trigger))),
    ...tree(steps.length > 0 ? mainLine(steps).map(drawStep) : [["No steps yet"]]),
  ].join("\n");
}
