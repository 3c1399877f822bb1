import { cancelRun, findRun, inDoubt, retryRun, summarize } from "../../scaffolds/engine/operate.js";
import { defineAction } from "../action.js";
import { plural } from "../table.js";
import { withStore } from "../with-store.js";
import { runId } from "./show.js";

export const cancel = defineAction({
  summary: "End a live run. It sends nothing more.",
  writes: true,
  questions: { id: runId },
  async run(context, answers) {
    const { id } = await answers.need({ id: {} });
    const { dryRun } = context;
    return withStore(context, async (store) => {
      const run = dryRun
        ? summarize((await findRun(store, id)).run)
        : await cancelRun(store, id, context.now());
      return {
        data: { run, dryRun },
        text: dryRun ? `Run ${id} is ${run.state}. Nothing was changed.` : `Cancelled run ${id}.`,
      };
    });
  },
});

export const retry = defineAction({
  summary: "Try a failed step again, and repeat each send in doubt, which may be a second mail.",
  writes: true,
  questions: { id: runId },
  async run(context, answers) {
    const { id } = await answers.need({ id: {} });
    const { dryRun } = context;
    return withStore(context, async (store) => {
      const before = await findRun(store, id);
      const doubts = before.sends.filter((send) => inDoubt(send, context.now())).length;
      const run = dryRun ? summarize(before.run) : await retryRun(store, id, context.now());
      return {
        data: { run, dryRun },
        text: dryRun
          ? `Run ${id} is ${run.state}. Nothing was changed.`
          : `Run ${id} is due again. The app's worker, or its next tick, carries it on.`,
        warnings:
          doubts > 0 ? [`A retry repeats ${plural(doubts, "mail")} that may already have arrived.`] : [],
      };
    });
  },
});
