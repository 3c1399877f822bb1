import { findConfig } from "../../core/host/config/read.js";
import { didYouMean } from "../../core/host/suggest.js";
import type { SuppressionReason } from "../../scaffolds/runtime/engine/api.js";
import { defineAction } from "../action.js";
import { addressQuestions, gatherAddresses, inBatches, REASONS, topic } from "../addresses.js";
import { choice, wrongCall } from "../question.js";
import { plural } from "../table.js";
import { databaseName, withStore } from "../with-store.js";

function effectOf(reason: SuppressionReason, topic: string | undefined): string {
  if (reason === "bounced") return "All mail to them stops, transactional mail too.";
  return `${topic ? `Mail on the topic ${JSON.stringify(topic)}` : "Marketing mail"} to them stops. Transactional mail goes on.`;
}

/** A misspelt topic would stop nothing. */
function unknownTopic(root: string, topic: string | undefined): string[] {
  if (topic === undefined) return [];
  const topics = findConfig(root)?.config.automations.flatMap((automation) => automation.topic ?? []) ?? [];
  return topics.includes(topic)
    ? []
    : [`No automation has the topic ${JSON.stringify(topic)}. ${didYouMean(topic, topics)}`.trimEnd()];
}

export const action = defineAction({
  summary: "Stop marketing mail to addresses, or to a whole list.",
  writes: true,
  questions: {
    ...addressQuestions,
    topic,
    reason: choice({
      flag: "--reason",
      prompt: "Why; bounced also stops transactional mail",
      choices: REASONS,
      default: "manual",
    }),
  },
  async run(context, answers) {
    const { topic, reason = "manual" } = answers.given;
    if (topic !== undefined && reason === "bounced") {
      throw wrongCall("A bounce concerns the address, not one topic.", "Leave out --topic.");
    }
    const { addresses, skipped, warnings } = await gatherAddresses(context, answers);
    warnings.push(...unknownTopic(context.cwd, topic));
    const { dryRun } = context;
    if (!dryRun) {
      const now = context.now();
      await withStore(
        context,
        (store) =>
          inBatches(context, addresses, (address) => store.suppress(address, { topic, reason }, now)),
        { create: true },
      );
    }
    if (!context.env.EMAIL_DATABASE_URL) {
      warnings.push("This is the database on this machine. For production's, set EMAIL_DATABASE_URL.");
    }
    const database = databaseName(context);
    const count = plural(addresses.length, "address", "addresses");
    return {
      data: { suppressed: addresses.length, ...skipped, topic, reason, database, dryRun },
      text: `${dryRun ? "Would suppress" : "Suppressed"} ${count} in ${database}. ${effectOf(reason, topic)}`,
      warnings,
    };
  },
});
