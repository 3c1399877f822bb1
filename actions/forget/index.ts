import { eraseForgotten, knownSentLogs } from "../../core/campaign/index.js";
import { hostPath } from "../../core/host/paths.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { defineAction } from "../action.js";
import { addressQuestions, gatherAddresses } from "../addresses.js";
import { needsInput } from "../needs-input.js";
import { toggle } from "../question.js";
import { plural } from "../table.js";
import { databaseName, withStore } from "../with-store.js";

export const action = defineAction({
  summary: "Erase people's runs and sends for good, and keep them suppressed by a hash of the address.",
  writes: true,
  questions: addressQuestions,
  async run(context, answers) {
    const { addresses, skipped, warnings } = await gatherAddresses(context, answers);
    const { dryRun, yes, terminal } = context;
    const database = databaseName(context);
    const logs = knownSentLogs(context.cwd, context.env);
    const sentLogs = logs.map((log) => hostPath(context.cwd, log));
    const what = `the runs and sends of ${plural(addresses.length, "address", "addresses")} in ${[database, ...sentLogs].join(" and ")}`;
    if (!dryRun && !yes) {
      const question = toggle({
        flag: "--yes",
        prompt: `Erase ${what}? This can't be undone.`,
        default: false,
      });
      if (!terminal.interactive) throw needsInput(question.prompt, "Pass --yes.", [question]);
      if (!(await terminal.ask(question))) throw new EmailError("cancelled", "Nothing was changed.", "");
    }
    if (!dryRun) {
      await withStore(
        context,
        async (store) => {
          for (const address of addresses) await store.forget(address, context.now());
          await eraseForgotten(store, logs, context.now);
        },
        { create: true },
      );
    }
    return {
      data: { forgotten: addresses.length, ...skipped, database, sentLogs, dryRun },
      text: `${dryRun ? "Would erase" : "Erased"} ${what}. Marketing mail to them stays suppressed.`,
      warnings,
    };
  },
});
