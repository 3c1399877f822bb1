import { printable } from "../../core/host/config/describe.js";
import { findRun, inDoubt } from "../../core/host/runs/operate.js";
import { queuedTemplate, summarizeRun, wasDropped } from "../../core/host/runs/rows.js";
import type { Send } from "../../scaffolds/runtime/mail/send-record.js";
import { defineAction } from "../action.js";
import { text } from "../question.js";
import { plural, showTime, table } from "../table.js";
import { withStore } from "../with-store.js";
import { DELIVERY_EVENTS, iso, statusOf, summarizeSend } from "./sends.js";

function sendRow(send: Send, now: number): string[] {
  const events = DELIVERY_EVENTS.filter((event) => send[`${event}At`] !== undefined);
  const status = [statusOf(send, now), ...events].join(", ");
  return [
    send.stepId ?? "",
    send.template,
    status,
    plural(send.attempts, "attempt"),
    send.reason ?? send.messageId ?? "",
  ];
}

export const show = defineAction({
  summary: "Show what a run did at each step, and why.",
  questions: { id: text({ flag: "ID", prompt: "Which run?" }) },
  async run(context, answers) {
    const { id } = await answers.need({ id: {} });
    const { run, history, sends } = await withStore(context, (store) => findRun(store, id));
    const now = context.now();
    const { automationId, to, state, reason, wakeAt, progress, createdAt, finishedAt } = run;
    const todo = finishedAt === undefined ? progress.todo : [];
    const template = queuedTemplate(run);
    const expiresAt = run.plan.queued?.expiresAt;
    const facts = [
      ["Run", id],
      ["Automation", automationId],
      ...(template === undefined ? [] : [["Template", template]]),
      ["To", to],
      ["State", reason ? `${state}: ${reason}` : state],
      ["Started", `${showTime(createdAt)} UTC`],
      ...(wakeAt === undefined ? [] : [["Wakes", `${showTime(wakeAt)} UTC`]]),
      ...(expiresAt === undefined ? [] : [["Expires", `${showTime(expiresAt)} UTC`]]),
      ...(todo.length > 0 && template === undefined ? [["Still to do", todo.join(", ")]] : []),
    ];
    const steps = history.map(({ at, stepId, outcome, why }) => [showTime(at), stepId, outcome, why]);
    const mails = sends.map((send) => sendRow(send, now));
    const blocks = [
      table(facts),
      steps.length > 0 && `Steps (UTC):\n${table(steps)}`,
      mails.length > 0 && `Mails:\n${table(mails)}`,
    ];
    const warnings = sends.flatMap((send) => {
      if (wasDropped(send)) return `The mail of ${send.stepId} failed: ${send.reason}`;
      if (!inDoubt(send, now)) return [];
      return `The mail of ${send.stepId} may or may not have arrived. Look in the provider's log before \`email-automater runs retry ${id}\`.`;
    });
    return {
      // The run's data is left out: it may hold tokens.
      data: {
        run: {
          ...summarizeRun(run),
          createdAt: iso(createdAt),
          finishedAt: iso(finishedAt),
          expiresAt: iso(expiresAt),
          todo,
        },
        history: history.map((entry) => ({ ...entry, at: iso(entry.at) })),
        sends: sends.map((send) => summarizeSend(send, now)),
      },
      text: blocks.filter(Boolean).join("\n\n"),
      warnings: warnings.map(printable),
    };
  },
});
