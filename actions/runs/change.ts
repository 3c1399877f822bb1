import { cancelRun, findRun, inDoubt, retryRun } from "../../host/runs/operate.js";
import { summarize } from "../../scaffolds/engine/records.js";
import { type Action, defineAction } from "../action.js";
import { plural } from "../table.js";
import { withStore } from "../with-store.js";
import { runId } from "./show.js";

interface Change {
  summary: string;
  apply: typeof cancelRun;
  /** Follows "Run ID". */
  done: string;
  repeatsSends?: boolean;
}

function changeAction({ summary, apply, done, repeatsSends }: Change): Action {
  return defineAction({
    summary,
    writes: true,
    questions: { id: runId },
    async run(context, answers) {
      const { id } = await answers.need({ id: {} });
      const { dryRun, now } = context;
      return withStore(context, async (store) => {
        const before = await findRun(store, id);
        const doubts = repeatsSends ? before.sends.filter((send) => inDoubt(send, now())).length : 0;
        const run = dryRun ? summarize(before.run) : await apply(store, id, now());
        return {
          data: { run, dryRun },
          text: `Run ${id} ${dryRun ? `is ${run.state}. Nothing was changed.` : done}`,
          warnings:
            doubts > 0 ? [`A retry repeats ${plural(doubts, "mail")} that may already have arrived.`] : [],
        };
      });
    },
  });
}

export const cancel = changeAction({
  summary: "End a live run. It sends nothing more.",
  apply: cancelRun,
  done: "is cancelled.",
});

export const retry = changeAction({
  summary: "Try a failed step again, and repeat each send in doubt, which may be a second mail.",
  apply: retryRun,
  done: "is due again. The app's worker, or its next tick, carries it on.",
  repeatsSends: true,
});
