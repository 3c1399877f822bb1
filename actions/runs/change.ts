import {
  type Changes,
  cancelRun,
  cancelRuns,
  findCancellable,
  findRun,
  inDoubt,
  type LeftCode,
  retryRun,
  retryRuns,
} from "../../core/host/runs/operate.js";
import { summarizeRun } from "../../core/host/runs/rows.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import { type Answers, type Context, defineAction, type Result } from "../action.js";
import { needsInput } from "../needs-input.js";
import { text, toggle, wrongCall } from "../question.js";
import { plural, table } from "../table.js";
import { databaseName, withStore } from "../with-store.js";
import { filterOf, filterQuestions, hasFilter } from "./filters.js";

const IDS_IN_JSON = 100;
const IDS_IN_TEXT = 3;

const WHY_LEFT: Record<LeftCode, string> = {
  run_finished: "ended already",
  nothing_to_retry: "no failed step and no send in doubt",
  in_doubt: "only a send in doubt, which --retry-unknown repeats",
  run_expired: "the queued mail is past its expiresIn",
  run_erased: "ended, and its data is erased: trigger it again from the app",
  run_superseded: "the recipient has another run of the same automation",
  run_busy: "a worker has it: try again in a minute",
  unknown_run: "deleted meanwhile",
};

const questions = {
  id: text({
    flag: "ID",
    prompt: "Which run? For many, pass --state, --automation, --to or --since instead",
  }),
  ...filterQuestions,
};

/** Undefined where filters pick the runs. With neither, the ID is asked for: no call means every run. */
async function chosenId(answers: Answers<typeof questions>): Promise<string | undefined> {
  if (!hasFilter(answers.given)) return (await answers.need({ id: {} })).id;
  if (answers.given.id === undefined) return undefined;
  throw wrongCall("A run's ID and a filter can't be used together.", "Give the ID alone, or only filters.");
}

function repeatWarning(mails: number): string[] {
  return mails > 0 ? [`A retry repeats ${plural(mails, "mail")} that may already have arrived.`] : [];
}

function changeOne(context: Context, id: string, verb: "cancel" | "retry"): Promise<Result> {
  const { dryRun, now } = context;
  const { apply, done } = {
    cancel: { apply: cancelRun, done: "is cancelled." },
    retry: { apply: retryRun, done: "is due again. The app's worker or its next tick will continue it." },
  }[verb];
  return withStore(context, async (store) => {
    const before = await findRun(store, id);
    const doubts = verb === "retry" ? before.sends.filter((send) => inDoubt(send, now())).length : 0;
    const run = dryRun ? summarizeRun(before.run) : await apply(store, id, now());
    return {
      data: { run, dryRun },
      text: `Run ${id} ${dryRun ? `is ${run.state}. Nothing was changed.` : done}`,
      warnings: repeatWarning(doubts),
    };
  });
}

function reportMany(context: Context, field: "cancelled" | "retried", { changed, left }: Changes): Result {
  const { dryRun } = context;
  const database = databaseName(context);
  const reasons = [...new Set(left.map(({ code }) => code))].sort().map((code) => {
    const ids = left.filter((run) => run.code === code).map(({ id }) => id);
    return { code, why: WHY_LEFT[code], count: ids.length, ids: ids.slice(0, IDS_IN_JSON) };
  });
  const rows = reasons.map(({ why, count, ids }) => [
    plural(count, "run"),
    why,
    ids.slice(0, IDS_IN_TEXT).join(" ") + (count > IDS_IN_TEXT ? " …" : ""),
  ]);
  const [did, would] = field === "retried" ? ["Retried", "Would retry"] : ["Cancelled", "Would cancel"];
  const lines = [
    `${dryRun ? would : did} ${plural(changed, "run")} in ${database}.`,
    field === "retried" && changed > 0 && !dryRun && "The app's worker or its next ticks will continue them.",
    rows.length > 0 && `\nLeft as they are:\n${table(rows)}`,
  ];
  return {
    data: { matched: changed + left.length, [field]: changed, left: reasons, database, dryRun },
    text: lines.filter(Boolean).join("\n"),
  };
}

async function confirmCancel(context: Context, runs: number): Promise<void> {
  const prompt = `Cancel ${plural(runs, "run")} in ${databaseName(context)}? This can't be undone.`;
  const question = toggle({ flag: "--yes", prompt, default: false });
  if (!context.terminal.interactive) throw needsInput(prompt, "Pass --yes.", [question]);
  if (!(await context.terminal.ask(question))) throw new EmailError("cancelled", "Nothing was changed.", "");
}

export const cancel = defineAction({
  summary: "End a live run, or all that match the filters. They send nothing more.",
  writes: true,
  questions,
  async run(context, answers) {
    const id = await chosenId(answers);
    if (id !== undefined) return changeOne(context, id, "cancel");
    const { dryRun, yes, now } = context;
    return withStore(context, async (store) => {
      // The ids are fixed here, so a run that starts while the person thinks it over is not cancelled.
      const { live, finished } = await findCancellable(store, filterOf(answers.given, now()));
      if (live.length > 0 && !dryRun && !yes) await confirmCancel(context, live.length);
      const { changed, left } = dryRun
        ? { changed: live.length, left: [] }
        : await cancelRuns(store, live, now);
      const ended = finished.map((id) => ({ id, code: "run_finished" as const }));
      return reportMany(context, "cancelled", { changed, left: [...left, ...ended] });
    });
  },
});

export const retry = defineAction({
  summary:
    "Try a run's failed step again, and repeat each send in doubt, which may be a second mail. " +
    "With filters, retry all that match, and repeat sends in doubt only on request.",
  writes: true,
  questions: {
    ...questions,
    retryUnknown: toggle({
      flag: "--retry-unknown",
      prompt: "With filters, also repeat sends in doubt, as --state unknown does",
    }),
  },
  async run(context, answers) {
    const id = await chosenId(answers);
    if (id !== undefined) return changeOne(context, id, "retry");
    const { given } = answers;
    const { dryRun, now } = context;
    const repeatUnknown = given.retryUnknown === true || given.state === "unknown";
    const { doubts, ...changes } = await withStore(context, (store) =>
      retryRuns(store, filterOf(given, now()), { repeatUnknown, dryRun, now }),
    );
    const passedOver = `These runs also have ${plural(doubts, "mail")} in doubt, which only --retry-unknown repeats.`;
    return {
      ...reportMany(context, "retried", changes),
      warnings: repeatUnknown || doubts === 0 ? repeatWarning(doubts) : [passedOver],
    };
  },
});
