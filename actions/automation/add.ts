import { readConfigSource } from "../../core/host/config/read.js";
import { validAutomation } from "../../core/host/config/validate.js";
import { addAutomation, replaceAutomation } from "../../core/host/config/write.js";
import { detectHost } from "../../core/host/detect/index.js";
import { givenPath } from "../../core/host/given-path.js";
import { parseJson } from "../../core/host/json.js";
import { decodeText, readTextFile } from "../../core/host/text-file.js";
import { readPath } from "../../scaffolds/runtime/mail/data.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { type Answers, type Context, defineAction, type Result } from "../action.js";
import { needsInput } from "../needs-input.js";
import { wrongCall } from "../question.js";
import { drawAutomation } from "./draw.js";
import { file, needsAutomation, placeholders, preset, replace } from "./questions.js";
import { checkNewNames, saved } from "./save.js";
import { type MissingTemplate, missingTemplates, templatesOf } from "./templates.js";

const questions = { file, preset, replace, placeholders };
type AddAnswers = Answers<typeof questions>;

async function readJson(context: Context, typed: string, label: string): Promise<unknown> {
  const source =
    typed === "-"
      ? decodeText(await context.terminal.readInput(), label)
      : readTextFile(givenPath(typed, context));
  if (!source) throw new EmailError("no_file", `There is no file ${typed}.`, "Check the path after --file.");
  const json = parseJson(source.text, label);
  const isConfig = readPath(json, "automations") !== undefined && readPath(json, "steps") === undefined;
  if (!Array.isArray(json) && !isConfig) return json;
  const message = `${label} holds ${isConfig ? "a whole config" : "a list"}, not one automation.`;
  throw new EmailError("invalid_config", message, "Give one object with id, trigger and steps.");
}

async function offerPlaceholders(
  { terminal, yes }: Context,
  answers: AddAnswers,
  missing: MissingTemplate[],
): Promise<void> {
  if (missing.length === 0 || yes || answers.given.placeholders) return;
  const message = missing.map((template) => template.message).join("\n");
  const fix = "Correct the name, or make it with `email-automater template NAME`";
  if (!terminal.interactive)
    throw needsInput(message, `${fix}, or pass --yes for a placeholder.`, [placeholders]);
  terminal.say(message);
  if (await terminal.ask(placeholders)) return;
  throw new EmailError("missing_template", "Nothing was added, because a template is missing.", `${fix}.`);
}

async function addFile(context: Context, answers: AddAnswers, typed: string): Promise<Result> {
  const label = typed === "-" ? "Standard input" : typed;
  const json = await readJson(context, typed, label);
  const automation = validAutomation(json, label);
  const config = (answers.given.replace ? replaceAutomation : addAutomation)(context.cwd, json);
  const host = detectHost(context.cwd);
  const missing = missingTemplates(automation, templatesOf(host));
  checkNewNames(host, missing);
  await offerPlaceholders(context, answers, missing);
  const result = await saved(host, automation, [config], missing);
  return { ...result, text: drawAutomation(automation, undefined, context.terminal.paint) };
}

export const add = defineAction({
  summary: "Add one automation from a JSON file, or a ready-made one.",
  writes: true,
  questions,
  async run(context, answers) {
    const { given } = answers;
    if (given.file !== undefined && given.preset) {
      throw wrongCall("--file and --preset can't go together.", "Pass one of them.");
    }
    readConfigSource(context.cwd);
    if (given.file !== undefined) return addFile(context, answers, given.file);
    if (!given.preset && !context.terminal.interactive) throw needsAutomation();
    const name = (await answers.need({ preset: {} })).preset;
    const { addPreset } = await import("./add-preset.js");
    return addPreset(context, name, given.replace === true);
  },
});
