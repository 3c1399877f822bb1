import { DURATION, durationMs } from "../config/duration.js";
import type { Config, Step } from "../config/schema.js";
import { addressKey } from "../mail/address.js";
import { type Data, fillText } from "../mail/data.js";
import { EmailError } from "../mail/errors.js";
import { capPutsOff } from "../mail/frequency-cap.js";
import { effectOf, findAutomation, keyIn } from "./events.js";
import type { HistoryEntry } from "./records.js";
import { mergeData, storableData } from "./run-data.js";
import { advance, isMarketing, pastStep, propsOf, type Sleep, startPosition } from "./step.js";

export interface SimulatedEvent {
  /** From the start of the run, such as `30m`. */
  after: string;
  /** Without one, `data` is a change that `loadData` would see. */
  event?: string | undefined;
  data?: Data | undefined;
}

export interface SimulationInput {
  data: Data;
  at: number;
  /** Decides the branch of each split. */
  to?: string | undefined;
  events?: SimulatedEvent[] | undefined;
}

export interface TimelineEntry {
  /** When a mail is sent, a delay begins or a branch is chosen. */
  at: string;
  stepId: string;
  type: Step["type"];
  /** `sent`, `waiting`, `failed`, or the branch taken: `then`, `else`, `A`, `B`, … */
  outcome: string;
  why: string;
  template?: string;
  /** Only where the step has one; otherwise the template's own applies. */
  subject?: string;
  props?: Data;
}

export interface Simulation {
  timeline: TimelineEntry[];
  /** The run's final state, or `disabled` where none would start. */
  outcome: "completed" | "exited" | "failed" | "disabled";
  reason?: string | undefined;
}

function timeOf({ after }: SimulatedEvent, start: number): number {
  if (DURATION.test(after)) return start + durationMs(after);
  throw new EmailError(
    "invalid_event",
    `An event's "after" must be a duration, got ${JSON.stringify(after)}.`,
    "Give a number and s, m, h, d or w, such as 30m.",
  );
}

/** One recipient's run on a virtual clock, with a provider that accepts every mail. */
export function simulate(config: Config, automationId: string, input: SimulationInput): Simulation {
  const automation = findAutomation(config, automationId);
  const coming = (input.events ?? [])
    .map((event) => ({ at: timeOf(event, input.at), event: event.event, data: storableData(event.data) }))
    .sort((a, b) => a.at - b.at);
  const timeline: TimelineEntry[] = [];
  if (automation.enabled === false) return { timeline, outcome: "disabled" };

  const cap = isMarketing(automation) ? config.frequencyCap : undefined;
  const start = startPosition(
    automation,
    addressKey(input.to ?? "someone@example.com"),
    storableData(input.data),
  );
  const sentAt: number[] = [];
  let run = { ...start, key: keyIn(start.data, automation.key) };
  let now = input.at;
  let fresh: Data = {};
  let putOff = "";

  function show(entry: HistoryEntry & Partial<Omit<TimelineEntry, "at">>): void {
    if (timeline.at(-1)?.stepId === entry.stepId) timeline.pop();
    timeline.push({ ...entry, at: new Date(entry.at).toISOString() });
  }

  /** Moves the clock to the end of a sleep. If an exit event arrives before then, returns its name. */
  function sleepThrough(sleep: Sleep): string | undefined {
    putOff = sleep.why ?? "";
    now = sleep.until;
    for (let next = coming[0]; next && next.at <= now; next = coming[0]) {
      const { at, event, data } = next;
      coming.shift();
      if (event === undefined) {
        fresh = mergeData(fresh, data);
        continue;
      }
      const effect = effectOf({ at, event, data }, run, automation.exitOn);
      if (effect === "exit") return event;
      if (effect === "keep") run = { ...run, inbox: [...run.inbox, { at, event, data }] };
      if (effect === "keep" && event === sleep.event) now = at;
    }
    run = { ...run, data: mergeData(run.data, fresh) };
    return undefined;
  }

  for (;;) {
    const { run: moved, history, next } = advance(run, automation, now);
    run = moved;
    for (const entry of history) if (entry.outcome !== "put-off") show(entry);
    if (next.do === "end")
      return { timeline, outcome: next.failure ? "failed" : "completed", reason: next.failure };

    const pause = next.do === "sleep" ? next : cap && capPutsOff(cap, sentAt, now);
    const exitedBy = pause && sleepThrough({ do: "sleep", ...pause });
    if (exitedBy) return { timeline, outcome: "exited", reason: `${exitedBy} came` };
    if (pause || next.do !== "send") continue;

    const { id, template, subject } = next.step;
    const props = propsOf(next.step, run.data);
    const why = putOff && `postponed: ${putOff}`;
    const mail = { template, props, ...(subject === undefined ? {} : { subject: fillText(subject, props) }) };
    show({ at: now, stepId: id, type: "send", outcome: "sent", why, ...mail });
    sentAt.push(now);
    putOff = "";
    run = { ...run, ...pastStep(run) };
  }
}
