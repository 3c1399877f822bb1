import { describeBranch } from "../../../core/host/config/describe.js";
import { guessDuration } from "../../../core/host/config/guess-duration.js";
import { freeId, slug } from "../../../core/host/config/ids.js";
import { nearest } from "../../../core/host/suggest.js";
import { branchesOf } from "../../../scaffolds/runtime/config/branches.js";
import { OPERATORS, type Step } from "../../../scaffolds/runtime/config/schema.js";
import { wrongCall } from "../../question.js";
import { type Ask, duration, fitting, listOf, mustFit, optional, word } from "./ask.js";

export interface StepsDraft {
  ask: Ask;
  /** The host's templates, and the new names given so far. */
  templates: string[];
  parseTemplateName(typed: string): string;
  /** Every step so far, each owner before its branches. */
  steps: Step[];
}

const MENU = {
  send: "a mail",
  delay: "wait for a while",
  until: "wait until a time in the data, such as a trial's end",
  condition: "branch on the data",
  wait: "wait for an event, and branch on whether it came",
  split: "an A/B test",
  undo: "take back the last step",
  done: "no more steps here",
};
const STEP_CHOICES = ["send", "delay", "until", "condition", "wait", "split"] as const;
const NEW_TEMPLATE = "(a new one)";

/** `false` and `42` are a boolean and a number; in quotes, or with a leading zero, they stay text. */
function parseValue(typed: string, operator: string): unknown {
  let value: unknown = typed;
  try {
    value = JSON.parse(typed);
  } catch {
    // What isn't JSON is the text itself.
  }
  mustFit({ steps: [{ id: "a", type: "condition", field: "a", operator, value }] });
  return value;
}

function parseWeights(typed: string): number[] {
  const weights = listOf(typed.replace(/[/:%]/g, " ")).map(Number);
  if (
    weights.length >= 2 &&
    weights.length <= 26 &&
    weights.every((weight) => weight > 0 && weight < Infinity)
  )
    return weights;
  throw wrongCall("A split takes 2 to 26 numbers above 0.", "Write them like 50/50.");
}

function parseOffset(typed: string): string {
  const place = fitting((offset) => ({ steps: [{ id: "a", type: "delay", until: "a", offset }] }));
  return place(guessDuration(typed) ?? typed);
}

async function askTemplate({ ask, templates, parseTemplateName }: StepsDraft): Promise<string> {
  const picked =
    templates.length > 0 ? await ask.pick("Which template?", [...templates, NEW_TEMPLATE]) : NEW_TEMPLATE;
  if (picked !== NEW_TEMPLATE) return picked;
  const name = await ask.text("The new template's name?", parseTemplateName);
  const similar = nearest(name, templates);
  if (similar === name || (similar && (await ask.confirm(`Did you mean "${similar}"?`, false))))
    return similar;
  templates.push(name);
  return name;
}

/** A step without its branches, which are asked for once it has an id. */
async function askStep(draft: StepsDraft, choice: (typeof STEP_CHOICES)[number]): Promise<Step> {
  const { ask } = draft;
  const taken = draft.steps.map((step) => step.id);
  const id = (wanted: string): string => freeId(slug(wanted) || choice, taken);
  const noBranches = { thenSteps: [], elseSteps: [] };
  switch (choice) {
    case "send": {
      const template = await askTemplate(draft);
      const subject = await ask.text(
        "Subject? (takes {{name}}; empty for the template's own)",
        optional(String),
        "",
      );
      return { id: id(template), type: "send", template, subject };
    }
    case "delay": {
      const length = await ask.text("For how long? (30m, 4h, 2d, 1w)", duration, "1d");
      return { id: id(`wait ${length}`), type: "delay", duration: length };
    }
    case "until": {
      const until = await ask.text("Which field holds the time? (such as trial.endsAt)", word);
      const offset = await ask.text(
        "Moved by? (-3d is three days before; empty for none)",
        optional(parseOffset),
        "",
      );
      return { id: id(`until ${until}`), type: "delay", until, offset };
    }
    case "condition": {
      const field = await ask.text("Which field? (such as user.plan)", word);
      const operator = await ask.pick(`${field} …`, OPERATORS);
      const value =
        operator === "exists"
          ? undefined
          : await ask.text(`${field} ${operator} what?`, (typed) => parseValue(typed, operator));
      return { id: id(`if ${field}`), type: "condition", field, operator, value, ...noBranches };
    }
    case "wait": {
      const event = await ask.text("For which event? (such as project.created or email.clicked)", word);
      const timeout = await ask.text("For how long at most?", duration, "3d");
      return { id: id(`wait for ${event}`), type: "wait", event, timeout, ...noBranches };
    }
    case "split": {
      const weights = await ask.text("Each arm's share?", parseWeights, "50/50");
      return { id: id("split"), type: "split", branches: weights.map((weight) => ({ weight, steps: [] })) };
    }
  }
}

/** Asks for steps until the person is done, and gives their ids. `trail` names the branch that they are in. */
export async function askSteps(draft: StepsDraft, trail: string[] = []): Promise<string[]> {
  const line: Step[] = [];
  for (;;) {
    const last = line.at(-1);
    const ending = last ? (["undo", "done"] as const) : trail.length > 0 ? (["done"] as const) : [];
    const prompt = [...trail, `Step ${line.length + 1}`].join(" › ");
    const choice = await draft.ask.pick(prompt, [...STEP_CHOICES, ...ending], MENU);
    if (choice === "done") return line.map((step) => step.id);
    if (choice === "undo") {
      // All that was added after the last step is in its branches.
      if (last) draft.steps.length = draft.steps.indexOf(last);
      line.pop();
      continue;
    }
    const step = await askStep(draft, choice);
    line.push(step);
    draft.steps.push(step);
    for (const [index, { label, steps }] of branchesOf(step).entries()) {
      steps.push(...(await askSteps(draft, [...trail, `${step.id}: ${describeBranch(step, index, label)}`])));
    }
  }
}
