import { branchesOf, mainLine } from "../config/branches.js";
import { durationMs } from "../config/duration.js";
import type { Automation, Step, StepOf } from "../config/schema.js";
import { type Data, fillValue, isRecord, readPath } from "../mail/data.js";
import { pickArm, readTime, showValue, testCondition } from "./decide.js";
import type { HistoryEntry, Position } from "./records.js";
import { mergeData } from "./run-data.js";
import { windowOpensAt } from "./send-window.js";

export interface Sleep {
  do: "sleep";
  until: number;
  /** The event that would end the sleep early. */
  event?: string | undefined;
  /** Given when the step is put off, and not simply waiting its time. */
  why?: string | undefined;
}

export interface End {
  do: "end";
  /** Undefined when the run is complete. */
  failure?: string | undefined;
}

export type Next = Sleep | End | { do: "send"; step: StepOf<"send"> };

/** What one step made of the run. Without `next`, the run goes straight on. */
interface Move {
  change?: Partial<Position>;
  note?: { outcome: string; why: string } | undefined;
  next?: Next;
}

type Rules = Pick<Automation, "kind" | "sendWindow">;

/** An event is timed by the process that took it, whose clock may be ahead of the one that began the wait. */
const CLOCK_SKEW_MS = 120_000;

const iso = (time: number): string => new Date(time).toISOString();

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

export function pastStep({ progress }: Position, branch: string[] = []): Pick<Position, "progress"> {
  const timer = progress.timer?.stepId === progress.todo[0] ? undefined : progress.timer;
  return { progress: { ...progress, todo: branch.concat(progress.todo.slice(1)), timer } };
}

export function propsOf(step: StepOf<"send">, data: Data): Data {
  const own = fillValue(step.props, data);
  return isRecord(own) ? { ...data, ...own } : data;
}

function branch(run: Position, step: Step, index: number, why: string): Move {
  const taken = branchesOf(step)[index];
  return { change: pastStep(run, taken?.steps), note: { outcome: taken?.label ?? "", why } };
}

function timerOf({ progress: { timer } }: Position, step: Step): number | undefined {
  return timer?.stepId === step.id ? timer.until : undefined;
}

function setTimer({ progress }: Position, step: Step, until: number, why: string): Move {
  return {
    change: { progress: { ...progress, timer: { stepId: step.id, until } } },
    note: { outcome: "waiting", why },
  };
}

function delay(run: Position, step: StepOf<"delay">, now: number): Move {
  const timer = timerOf(run, step);
  if (timer !== undefined && now < timer) return { next: { do: "sleep", until: timer } };
  if (step.until === undefined) {
    if (timer !== undefined) return { change: pastStep(run) };
    const until = now + durationMs(step.duration ?? "0s");
    return setTimer(run, step, until, `${step.duration}, until ${iso(until)}`);
  }

  const found = readPath(run.data, step.until);
  const until = (readTime(found) ?? Number.NaN) + durationMs(step.offset ?? "0s");
  // The field is read again on waking, so that a trial that was extended moves its reminder.
  if (timer !== undefined && !(until > now)) return { change: pastStep(run) };
  if (Number.isNaN(until)) {
    const why = `${step.until} is ${showValue(found)}, where a time such as 2030-01-31T09:00:00Z is needed`;
    return { note: { outcome: "failed", why }, next: { do: "end", failure: why } };
  }
  const source = [step.until, step.offset].join(" ").trim();
  return setTimer(run, step, until, `until ${iso(until)} (${source})${until > now ? "" : ", already past"}`);
}

function wait(run: Position, step: StepOf<"wait">, now: number): Move {
  const deadline = timerOf(run, step);
  if (deadline === undefined) {
    const until = now + durationMs(step.timeout);
    return setTimer(run, step, until, `for ${step.event}, until ${iso(until)}`);
  }
  const { taken = [], lastSendId } = run.progress;
  const index = run.inbox.findIndex(({ event, at, sendId }, position) => {
    const otherMail = sendId !== undefined && lastSendId !== undefined && sendId !== lastSendId;
    return event === step.event && at <= deadline + CLOCK_SKEW_MS && !otherMail && !taken.includes(position);
  });
  const came = run.inbox[index];
  if (came) {
    const progress = { ...run.progress, taken: [...taken, index] };
    const move = branch({ ...run, progress }, step, 0, `${step.event} came at ${iso(came.at)}`);
    return { ...move, change: { ...move.change, data: mergeData(run.data, came.data) } };
  }
  if (now < deadline) return { next: { do: "sleep", until: deadline, event: step.event } };
  return branch(run, step, 1, `no ${step.event} within ${step.timeout}`);
}

function planSend(run: Position, step: StepOf<"send">, now: number, rules: Rules): Move {
  const until = rules.sendWindow && isMarketing(rules) ? windowOpensAt(rules.sendWindow, run.data, now) : now;
  if (until === now) return { next: { do: "send", step } };
  const why = `outside the send window until ${iso(until)}`;
  return { note: { outcome: "put-off", why }, next: { do: "sleep", until, why } };
}

function move(run: Position, step: Step, now: number, rules: Rules): Move {
  switch (step.type) {
    case "send":
      return planSend(run, step, now, rules);
    case "delay":
      return delay(run, step, now);
    case "wait":
      return wait(run, step, now);
    case "condition": {
      const { met, why } = testCondition(step, run.data);
      return branch(run, step, met ? 0 : 1, why);
    }
    case "split":
      return branch(run, step, pickArm(step, run.automationId, run.address), "chosen by the address");
  }
}

/** Takes a run as far as it can go at `now` without touching the world. Pure, so it is safe to call twice. */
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
