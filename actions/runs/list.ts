import type { HostStore, RunFilter } from "../../core/host/runs/queries.js";
import { type ListedRun, queuedTemplate, summarizeRun } from "../../core/host/runs/rows.js";
import type { Page, Paging } from "../../scaffolds/runtime/engine/store.js";
import { pauseOf } from "../../scaffolds/runtime/mail/breaker.js";
import type { Send } from "../../scaffolds/runtime/mail/send-record.js";
import { defineAction, type Result } from "../action.js";
import { parsed, text, wrongCall } from "../question.js";
import { showTime, table } from "../table.js";
import { databaseName, withStore } from "../with-store.js";
import { filterOf, filterQuestions } from "./filters.js";
import { summarizeSend } from "./sends.js";

const MAX_LIMIT = 1000;
const ALL = 2 ** 30;
/** A cursor has one part for the runs, and a second one while there are more mails from `sendEmail`. */
const CURSOR_SEPARATOR = "+";

function parseLimit(typed: string): number {
  if (/^[1-9]\d*$/.test(typed) && Number(typed) <= MAX_LIMIT) return Number(typed);
  throw wrongCall(
    `--limit can't be ${JSON.stringify(typed)}.`,
    `Give a number from 1 to ${MAX_LIMIT}, and page on with --cursor.`,
  );
}

interface Listing {
  runs: ListedRun[];
  /** Undefined where the filter can't match a mail from `sendEmail`, or they have all been listed. */
  sends: Send[] | undefined;
  cursor: string | undefined;
}

async function readPage(store: HostStore, filter: RunFilter, { limit, cursor }: Paging): Promise<Listing> {
  const { state, automationId } = filter;
  const [runCursor, sendCursor] = cursor?.split(CURSOR_SEPARATOR) ?? [];
  const runs = await store.listRuns({ ...filter, limit, cursor: runCursor });
  let sends: Page<Send> | undefined;
  if ((state === "failed" || state === "unknown") && !automationId && (!cursor || sendCursor)) {
    // Those in doubt are all on the first page.
    const paging = { limit: state === "unknown" ? ALL : limit, cursor: sendCursor };
    sends = await store.listDirectSends({ ...filter, state, ...paging });
  }
  // No id is below the empty text, so that cursor gives no more runs.
  const next = sends?.cursor ? `${runs.cursor ?? ""}${CURSOR_SEPARATOR}${sends.cursor}` : runs.cursor;
  return { runs: runs.items, sends: sends?.items, cursor: next };
}

function runRow(run: ListedRun, dropped: Send[]): string[] {
  const { id, automationId, to, state, createdAt, wakeAt, reason } = run;
  const template = queuedTemplate(run);
  const notes = [
    reason ?? (state === "waiting" && wakeAt !== undefined && `until ${showTime(wakeAt)}`),
    ...dropped.map((send) => `${send.stepId}: ${send.reason}`),
  ];
  const name = template === undefined ? automationId : `${automationId} (${template})`;
  return [id, name, to, state, showTime(createdAt), notes.filter(Boolean).join("; ")];
}

function sendRow({ id, template, address, at, reason = "" }: Send): string[] {
  return [id, template, address, showTime(at), reason];
}

export const list = defineAction({
  summary: "List runs, newest first.",
  questions: {
    ...filterQuestions,
    limit: parsed({ flag: "--limit", prompt: "How many to list; 100 unless given", parse: parseLimit }),
    cursor: text({ flag: "--cursor", prompt: "Go on from an earlier page" }),
  },
  run: (context, { given }) =>
    withStore(
      context,
      async (store): Promise<Result> => {
        const now = context.now();
        const { runs, sends, cursor } = await readPage(store, filterOf(given, now), given);
        const dropped = await store.droppedSends(runs.map(({ id }) => id));
        const droppedOf = ({ id }: ListedRun): Send[] => dropped.filter(({ runId }) => runId === id);
        const pause = await pauseOf(store, now);

        const rows = runs.map((run) => runRow(run, droppedOf(run)));
        const heading = given.state === "unknown" ? "In doubt" : "Not sent";
        const blocks = [
          rows.length > 0
            ? table([["Run", "Automation", "To", "State", "Started (UTC)"], ...rows])
            : "No runs found.",
          sends?.length && `${heading}, from sendEmail:\n${table(sends.map(sendRow))}`,
          cursor && `There are more: add --cursor ${cursor}`,
        ];
        return {
          data: {
            runs: runs.map((run) => {
              const own = droppedOf(run).map((send) => summarizeSend(send, now));
              return { ...summarizeRun(run), ...(own.length > 0 && { dropped: own }) };
            }),
            cursor,
            sends: sends?.map((send) => summarizeSend(send, now)),
            paused: pause?.cause,
          },
          text: blocks.filter(Boolean).join("\n\n"),
          warnings: pause
            ? [`All sending is paused, and is tried again at ${showTime(pause.until)} UTC: ${pause.cause}`]
            : [],
        };
      },
      {
        otherwise: { data: { runs: [] }, text: `No runs yet: the app hasn't made ${databaseName(context)}.` },
      },
    ),
});
