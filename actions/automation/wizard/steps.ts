import { guessDuration } from "../../../core/host/config/guess-duration.js";
import { freeId, slug } from "../../../core/host/config/ids.js";
import { nearest } from "../../../core/host/suggest.js";
import { branchesOf } from "../../../scaffolds/runtime/config/branches.js";
import type { Step } from "../../../scaffolds/runtime/config/schema.js";
import type { StepPrompts } from "../../../scaffolds/runtime/steps/descriptor.js";
import { descriptorOf, STEP_TYPES, stepSchema } from "../../../scaffolds/runtime/steps/index.js";
import { type Ask, duration, fitting, mustFit, optional, word } from "./ask.js";

export interface StepsDraft {
  ask: Ask;
  /** The host's templates, and the new names given so far. */
  templates: string[];
  parseTemplateName(typed: string): string;
  /** Every step so far, each owner before its branches. */
  steps: Step[];
}

const STEP_CHOICES = STEP_TYPES.map(descriptorOf).flatMap(({ summary, wizard }) =>
  Object.entries(wizard).map(([name, entry]) => ({ name, summary, ...entry })),
);
const MENU = {
  ...Object.fromEntries(STEP_CHOICES.map(({ name, summary }) => [name, summary])),
  undo: "Remove the last step",
  done: "No more steps here",
};
const NEW_TEMPLATE = "(a new one)";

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

function stepPrompts(draft: StepsDraft): StepPrompts {
  const { ask } = draft;
  return {
    template: () => askTemplate(draft),
    optionalText: (prompt) => ask.text(prompt, optional(String), ""),
    name: (prompt) => ask.text(prompt, word),
    duration: (prompt, fallback) => ask.text(prompt, duration, fallback),
    optionalOffset: (prompt) => ask.text(prompt, optional(parseOffset), ""),
    pick: ask.pick,
    step(prompt, build, fallback) {
      const parse = (typed: string): ReturnType<typeof build> => {
        const step = build(typed);
        mustFit({ steps: [{ ...step, id: "a" }] });
        return step;
      };
      return ask.text(prompt, parse, fallback);
    },
  };
}

/** Asks for steps until the person is done, and gives their ids. `trail` names the branch that they are in. */
export async function askSteps(draft: StepsDraft, trail: string[] = []): Promise<string[]> {
  const line: Step[] = [];
  for (;;) {
    const last = line.at(-1);
    const ending = last ? ["undo", "done"] : trail.length > 0 ? ["done"] : [];
    const prompt = [...trail, `Step ${line.length + 1}`].join(" › ");
    const picked = await draft.ask.pick(prompt, [...STEP_CHOICES.map(({ name }) => name), ...ending], MENU);
    if (picked === "undo") {
      // All that was added after the last step is in its branches.
      if (last) draft.steps.length = draft.steps.indexOf(last);
      line.pop();
      continue;
    }
    const choice = STEP_CHOICES.find(({ name }) => name === picked);
    if (!choice) return line.map((step) => step.id);

    const answers = await choice.ask(stepPrompts(draft));
    const taken = draft.steps.map(({ id }) => id);
    const step = stepSchema.parse({ ...answers, id: freeId(slug(answers.id) || picked, taken) });
    line.push(step);
    draft.steps.push(step);
    for (const { title, steps } of branchesOf(step)) {
      steps.push(...(await askSteps(draft, [...trail, `${step.id}: ${title}`])));
    }
  }
}
