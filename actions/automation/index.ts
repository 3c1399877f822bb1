import { readConfigSource } from "../../core/host/config/read.js";
import { type Context, defineAction } from "../action.js";
import { toggle } from "../question.js";
import { add } from "./add.js";
import { drawAutomation } from "./draw.js";
import { list, remove, show } from "./manage.js";
import { PRESETS, type PresetName, presetIn } from "./presets.js";
import { needsAutomation } from "./questions.js";
import { simulateAction } from "./simulate.js";

/** Words only suggest a ready-made sequence: a person sees it first, and can build their own instead. */
async function wantsPreset({ terminal, words, yes }: Context, name: PresetName): Promise<boolean> {
  if (!words || yes || !terminal.interactive) return true;
  terminal.say(`\n${drawAutomation(PRESETS[name].automation, undefined, terminal.paint)}\n`);
  return terminal.ask(toggle({ flag: "--preset", prompt: "Use this ready-made sequence?", default: true }));
}

export const action = defineAction({
  summary: "Build a sequence step by step, at a terminal.",
  writes: true,
  questions: add.questions,
  fromWords: (words, { file }) => (file === undefined ? { preset: presetIn(words) } : {}),
  async run(context, answers) {
    const { file, preset } = answers.given;
    readConfigSource(context.cwd);
    if (file !== undefined || (preset && (await wantsPreset(context, preset))))
      return add.run(context, answers);
    if (!context.terminal.interactive) throw needsAutomation();
    const { runWizard } = await import("./wizard/index.js");
    return runWizard(context);
  },
  subcommands: { add, list, show, remove, simulate: simulateAction },
});
