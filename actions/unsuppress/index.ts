import type { Store } from "../../scaffolds/runtime/engine/store.js";
import { defineAction } from "../action.js";
import { addressQuestions, gatherAddresses, inBatches, REASONS, topic } from "../addresses.js";
import { choice } from "../question.js";
import { plural } from "../table.js";
import { databaseName, withStore } from "../with-store.js";

export const action = defineAction({
  summary: "Allow mail to addresses again. Do it only when they have asked for it.",
  writes: true,
  questions: {
    ...addressQuestions,
    topic,
    reason: choice({ flag: "--reason", prompt: "Only suppressions with this reason", choices: REASONS }),
  },
  async run(context, answers) {
    const { topic, reason } = answers.given;
    const { addresses, skipped, warnings } = await gatherAddresses(context, answers);
    const { dryRun } = context;
    const counts = { unsuppressed: 0, stillSuppressed: 0 };

    async function lift(store: Store, address: string): Promise<void> {
      const all = await store.suppressionsOf(address);
      const chosen = all.filter(
        (one) => one.topic === (topic ?? one.topic) && one.reason === (reason ?? one.reason),
      );
      if (chosen.length > 0) counts.unsuppressed++;
      if (all.length > chosen.length) counts.stillSuppressed++;
      for (const one of dryRun ? [] : chosen)
        await store.unsuppress(address, { topic: one.topic, reason: one.reason });
    }
    await withStore(context, (store) => inBatches(context, addresses, (address) => lift(store, address)));

    const database = databaseName(context);
    const total = plural(addresses.length, "address", "addresses");
    if (counts.stillSuppressed > 0)
      warnings.push(`Another suppression stays for ${counts.stillSuppressed} of them.`);
    return {
      data: { ...counts, ...skipped, database, dryRun },
      text: `${dryRun ? "Would lift" : "Lifted"} suppressions for ${counts.unsuppressed} of ${total} in ${database}.`,
      warnings,
    };
  },
});
