import { advisoryWarnings } from "../../core/host/detect/advisories.js";
import { detectHost } from "../../core/host/detect/index.js";
import { FRAMEWORKS, frameworkFor } from "../../core/host/generate/frameworks/index.js";
import { planRuntime } from "../../core/host/generate/runtime.js";
import { STORES } from "../../core/host/generate/stores.js";
import { progressOf } from "../../core/host/progress.js";
import { currentSetup } from "../../core/host/setup.js";
import { aliasWarnings } from "../../core/templates/unresolved-aliases.js";
import { defineAction } from "../action.js";
import { choice, type Question } from "../question.js";
import { jestWarnings } from "./jest.js";
import { libFolder, libQuestion } from "./lib-folder.js";
import { nextStep } from "./next-step.js";
import { planSchemaLink, sendOnly } from "./send-only.js";
import { defaultStore, storeInstructions, storeWarnings } from "./store.js";
import { chooseStrategy, currentStrategy, strategyFromWords, strategyQuestions } from "./strategy.js";

function oneOf(flag: string, prompt: string, entries: { name: string; label?: string }[]): Question<string> {
  const labels = Object.fromEntries(entries.map(({ name, label = "" }) => [name, label]));
  return choice({ flag, prompt, choices: entries.map(({ name }) => name), labels });
}

export const action = defineAction({
  summary: "Write the code that sends mail and runs your automations. Delivers nothing.",
  writes: true,
  questions: {
    ...strategyQuestions,
    store: oneOf("--store", "Where should runs be kept? Default: sqlite, or postgres for serverless", STORES),
    framework: oneOf("--framework", "Which framework gets the routes? Default: the one detected", FRAMEWORKS),
    lib: libQuestion,
  },
  fromWords(words) {
    const store = STORES.findLast((candidate) => candidate.words.test(words));
    return { ...strategyFromWords(words), ...(store && { store: store.name }) };
  },
  async run({ cwd, env }, answers) {
    const host = detectHost(cwd);
    const { sendOnly: hadNoEngine, ...before } = currentSetup(host);
    const { given } = answers;
    const current = currentStrategy(before.send);
    const layout = { ...before.layout, lib: libFolder(host, given.lib) };
    const warnings = [...advisoryWarnings(host), ...aliasWarnings(host), ...jestWarnings(host)];
    const engineFlag = (["backend", "store", "framework"] as const).find((flag) => given[flag]);
    // A second run changes nothing, until there is an automation to run.
    const staysWithout =
      hadNoEngine && !given.delay && !engineFlag && !progressOf(cwd, host).hasAutomations();
    const strategy = staysWithout ? undefined : await chooseStrategy(host, current, answers);
    if (!strategy) {
      const result = sendOnly(host, { ...before, layout }, engineFlag);
      return { ...result, warnings: [...warnings, ...(result.warnings ?? [])] };
    }
    const send = {
      framework: given.framework ?? before.send?.framework ?? frameworkFor(host),
      store: given.store ?? before.send?.store ?? defaultStore(strategy, env),
      delay: strategy.delay,
      ...(strategy.name === strategy.delay ? {} : { backend: strategy.name }),
    };
    const { plan, instructions: steps } = planRuntime(host, { ...before, layout, send }, { wire: true });
    const instructions = [...steps, ...storeInstructions(strategy, send.store)];
    return {
      plan: { ...plan, files: [...plan.files, ...planSchemaLink(host, true)] },
      data: { ...send, instructions },
      text: instructions.join("\n\n"),
      warnings: [
        ...warnings,
        ...storeWarnings(strategy, send.store, before.send?.store, env),
        ...(current?.leftBehind && current !== strategy ? [current.leftBehind] : []),
      ],
      next: nextStep(host, layout.lib),
    };
  },
});
