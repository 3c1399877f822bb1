import { branchesOf, mainLine } from "../config/branches.js";
import type { Automation, Step, StepOf } from "../config/schema.js";
import { isoTime } from "../config/values.js";
import { type Data, fillValue, isRecord } from "../mail/data.js";
import { fingerprint } from "../mail/hash.js";
import type { InboxEvent, StepContext } from "../steps/descriptor.js";
import { descriptorOf } from "../steps/index.js";
import type { HistoryEntry, Position } from "./records.js";
import { mergeData } from "./run-data.js";
import { windowOpensAt } from "./send-window.js";

export interface Sleep {
  do: "sleep";
  until: number;
  /** The event that would end the sleep early. */
  event?: string | undefined;
  /** Why a send is postponed. Undefined for a delay's or a wait's own sleep. */
  why?: string | undefined;
}

export interface End {
  do: "end";
  /** Undefined when the run is complete. */
  failure?: string | undefined;
}

export type Next = Sleep | End | { do: "send"; step: StepOf<"send"> };

/** The effect of one step on a run. Without `next`, the run continues at once. */
interface Move {
  change?: Partial<Position>;
  note?: { outcome: string; why: string } | undefined;
  next?: Next;
}

type Rules = Pick<Automation, "kind" | "sendWindow">;

export function isMarketing(rules: Rules): boolean {
  return rules.kind !== "transactional";
}

export function startPosition(automation: Automation, address: string, data: Data): Position {
  const { id, steps, exitOn, key } = automation;
  const todo = mainLine(steps).map((step) => step.id);
  return { automationId: id, address, plan: { steps, exitOn, key }, data, progress: { todo }, inbox: [] };
}

export function currentStep({ plan, progress }: Position): Step | undefined {
  return plan.steps.find((step) => step.id === progress.todo[0]);
}

/** Finishes the current step. The steps of `branch` come next. */
export function pastStep(
  { progress }: Pick<Position, "progress">,
  branch: string[] = [],
): Pick<Position, "progress"> {
  const timer = progress.timer?.stepId === progress.todo[0] ? undefined : progress.timer;
  return { progress: { ...progress, todo: branch.concat(progress.todo.slice(1)), timer } };
}

export function propsOf(step: StepOf<"send">, data: Data): Data {
  const own = fillValue(step.props, data);
  return isRecord(own) ? { ...data, ...own } : data;
}

function untakenEvents({ inbox, progress: { taken = [], lastSendId } }: Position): InboxEvent[] {
  const events: InboxEvent[] = [];
  for (const [position, { event, at, data, sendId }] of inbox.entries()) {
    // An open or a click counts only if it is for the last mail that the run sent.
    const otherMail = sendId !== undefined && lastSendId !== undefined && sendId !== lastSendId;
    if (!otherMail && !taken.includes(position)) events.push({ event, at, data, position });
  }
  return events;
}

function stepContext(run: Position, step: Step, now: number): StepContext {
  const { timer } = run.progress;
  return {
    now,
    data: run.data,
    timer: timer?.stepId === step.id ? timer.until : undefined,
    inbox: () => untakenEvents(run),
    draw: () =>
      Number.parseInt(fingerprint(run.automationId, step.id, run.address).slice(0, 8), 16) / 2 ** 32,
  };
}

function takeEvent({ progress, data }: Position, event: InboxEvent): Pick<Position, "progress" | "data"> {
  const taken = [...(progress.taken ?? []), event.position];
  return { progress: { ...progress, taken }, data: mergeData(data, event.data) };
}

function planSend(run: Position, step: StepOf<"send">, now: number, rules: Rules): Move {
  const until = rules.sendWindow && isMarketing(rules) ? windowOpensAt(rules.sendWindow, run.data, now) : now;
  if (until === now) return { next: { do: "send", step } };
  const why = `outside the send window until ${isoTime(until)}`;
  return { note: { outcome: "put-off", why }, next: { do: "sleep", until, why } };
}

/** Asks the step what to do, and works out what that means for the run. */
function move(run: Position, step: Step, now: number, rules: Rules): Move {
  const action = descriptorOf(step.type).run(step, stepContext(run, step, now));
  switch (action.do) {
    case "continue":
      return { change: pastStep(run) };
    case "branch": {
      const branch = branchesOf(step)[action.index];
      const taken = action.take && takeEvent(run, action.take);
      return {
        change: { ...taken, ...pastStep(taken ?? run, branch?.steps) },
        note: { outcome: branch?.label ?? "", why: action.why },
      };
    }
    case "start-timer":
      return {
        change: { progress: { ...run.progress, timer: { stepId: step.id, until: action.until } } },
        note: { outcome: "waiting", why: action.why },
      };
    case "sleep":
      return { next: action };
    case "send":
      return planSend(run, action.step, now, rules);
    case "fail":
      return { note: { outcome: "failed", why: action.why }, next: { do: "end", failure: action.why } };
  }
}

/** Takes a run as far as it can go at `now` without sending or storing anything. Pure, so it is safe to call twice. */
export function advance<Run extends Position>(
  start: Run,
  rules: Rules,
  now: number,
): { run: Run; history: HistoryEntry[]; next: Next } {
  const history: HistoryEntry[] = [];
  let run = start;
  for (let step = currentStep(run); step; step = currentStep(run)) {
    const { change, note, next } = move(run, step, now, rules);
    if (change) run = { ...run, ...change };
    if (note) history.push({ at: now, stepId: step.id, type: step.type, ...note });
    if (next) return { run, history, next };
  }
  return { run, history, next: { do: "end" } };
}
