import { posix } from "node:path";
import { detectHost } from "../../host/detect/index.js";
import { writtenPath } from "../../host/detect/language.js";
import { DELAYS } from "../../host/generate/delays.js";
import { FRAMEWORKS, frameworkFor } from "../../host/generate/frameworks/index.js";
import { planRuntime } from "../../host/generate/runtime.js";
import { STORES } from "../../host/generate/stores.js";
import { currentSetup } from "../../host/setup.js";
import { aliasWarnings } from "../../host/templates/unresolved-aliases.js";
import { defineAction } from "../action.js";
import { choice, type Question } from "../question.js";
import { libFolder, libQuestion } from "./lib-folder.js";

function oneOf(flag: string, prompt: string, entries: { name: string; label?: string }[]): Question<string> {
  const labels = Object.fromEntries(entries.map(({ name, label = "" }) => [name, label]));
  return choice({ flag, prompt, choices: entries.map(({ name }) => name), labels });
}

export const action = defineAction({
  summary: "Write the code that sends mail and runs your automations. Delivers nothing.",
  writes: true,
  questions: {
    delay: oneOf("--delay", "What should wake a run after a delay?", DELAYS),
    store: oneOf("--store", "Where should runs be kept? Default: sqlite", STORES),
    framework: oneOf("--framework", "Which framework gets the routes? Default: the one detected", FRAMEWORKS),
    lib: libQuestion,
  },
  fromWords: (words) => ({
    ...(/\bcron(tab)?\b/i.test(words) ? { delay: "cron" } : {}),
    ...(/\b(inline|timers?)\b/i.test(words) ? { delay: "inline" } : {}),
    ...(/\bpostgres(ql)?\b/i.test(words) ? { store: "postgres" } : {}),
  }),
  async run({ cwd }, answers) {
    const host = detectHost(cwd);
    const before = currentSetup(host);
    const { given } = answers;
    const send = {
      framework: given.framework ?? before.send?.framework ?? frameworkFor(host),
      store: given.store ?? before.send?.store ?? "sqlite",
      delay:
        given.delay ?? before.send?.delay ?? (await answers.need({ delay: { default: "inline" } })).delay,
    };
    const layout = { ...before.layout, lib: libFolder(host, given.lib) };
    const { plan, instructions } = planRuntime(host, { ...before, layout, send }, { wire: true });
    const moved = before.send && before.send.store !== send.store;
    return {
      plan,
      data: { ...send, instructions },
      text: instructions.join("\n\n"),
      warnings: [
        ...(moved
          ? [`Waiting runs and suppressions stay in the ${before.send?.store} database: they aren't copied.`]
          : []),
        ...aliasWarnings(host),
      ],
      next: `Call trigger("your.event", { to, data }) from ${writtenPath(host, posix.join(layout.lib, "automations.ts"))} where it happens, and give your app the settings in .env.example.`,
    };
  },
});
