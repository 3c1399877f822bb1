import type { Config } from "../../scaffolds/runtime/config/schema.js";
import type { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { needsInput } from "../needs-input.js";
import { choice, type Question, text, toggle } from "../question.js";
import { PRESET_NAMES } from "./presets.js";

export const id = text({ flag: "ID", prompt: "Which automation?" });
export const file = text({
  flag: "--file",
  prompt: "A JSON file that holds one automation; - is standard input",
});
export const preset = choice({
  flag: "--preset",
  prompt: "A ready-made sequence, with its templates",
  choices: PRESET_NAMES,
});
export const replace = toggle({ flag: "--replace", prompt: "Replace the automation that has the same id" });
export const placeholders = toggle({
  flag: "--placeholders",
  prompt: "Make a placeholder for each missing template?",
  default: true,
});

export function idChoices({ automations }: Config): Partial<Question<string>> {
  return automations.length > 0 ? { choices: automations.map((automation) => automation.id) } : {};
}

export function needsAutomation(): EmailError {
  const hint =
    "Write it as JSON and run `email-automater automation add --file FILE`, or take a ready-made one with " +
    `\`email-automater automation add --preset ${PRESET_NAMES.join("|")}\`.`;
  return needsInput("Which automation should be added?", hint, [file, preset]);
}
