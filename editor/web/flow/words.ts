import { Cron } from "croner";
import cronstrue from "cronstrue";
import { DURATION } from "../../../scaffolds/runtime/config/duration.js";
import type { DraftStep, DraftStepOf, DraftTrigger } from "../state/types.js";

export const UNITS = { s: "second", m: "minute", h: "hour", d: "day", w: "week" };

export const OPERATOR_WORDS: Record<DraftStepOf<"condition">["operator"], string> = {
  equals: "is",
  notEquals: "is not",
  gt: "is more than",
  lt: "is less than",
  contains: "contains",
  exists: "is set",
};

export const plural = (count: number, word: string): string =>
  `${count.toLocaleString("en")} ${word}${count === 1 ? "" : "s"}`;

export function durationWords(duration = ""): string {
  const unit = Object.entries(UNITS).find(([letter]) => duration.endsWith(letter))?.[1];
  return unit && DURATION.test(duration) ? plural(Number.parseFloat(duration), unit) : "…";
}

function delayWords({ duration, until, offset }: DraftStepOf<"delay">): string {
  if (until === undefined) return `Wait ${durationWords(duration)}`;
  const side = offset?.startsWith("-") ? "before" : "after";
  return `Until ${offset ? `${durationWords(offset.replace(/^[+-]/, ""))} ${side} ` : ""}${until || "…"}`;
}

function conditionWords({ field, operator, value }: DraftStepOf<"condition">): string {
  if (operator === "exists") return `${field || "…"} is ${value === false ? "not " : ""}set`;
  return `${field || "…"} ${OPERATOR_WORDS[operator]} ${JSON.stringify(value) ?? "…"}`;
}

/** A step's headline. `ownSubject` is its template's. */
export function stepTitle(step: DraftStep, ownSubject?: string): string {
  switch (step.type) {
    case "send":
      return step.subject || ownSubject || step.template || "Choose a template";
    case "delay":
      return delayWords(step);
    case "condition":
      return `If ${conditionWords(step)}`;
    case "wait":
      return `Wait for ${step.event || "…"}`;
    case "split":
      return step.branches.length === 2 ? "A/B test" : `Split ${plural(step.branches.length, "way")}`;
  }
}

export function armLabel(step: DraftStep, arm: number): string {
  if (step.type === "wait") return arm === 0 ? "It came" : "Timed out";
  if (step.type !== "split") return arm === 0 ? "Yes" : "No";
  const total = step.branches.reduce((sum, { weight }) => sum + weight, 0);
  const share = (100 * (step.branches[arm]?.weight ?? 0)) / total || 0;
  return `${String.fromCharCode(65 + arm)} · ${Number(share.toFixed(1))}%`;
}

export function cronWords(cron: string): string | undefined {
  try {
    return cronstrue.toString(cron, { use24HourTimeFormat: true, verbose: true });
  } catch {
    return undefined;
  }
}

/** By the library that the engine uses. Empty for a schedule that is not valid. */
export function nextTimes(cron: string, timeZone: string, now: Date): string[] {
  try {
    const format = new Intl.DateTimeFormat("en-GB", { ...DAY_AND_TIME, year: "numeric", timeZone });
    return new Cron(cron, { timezone: timeZone }).nextRuns(3, now).map((time) => format.format(time));
  } catch {
    return [];
  }
}

export function triggerTitle(trigger: DraftTrigger): string {
  if (trigger.type === "event") return `When ${trigger.event || "…"} happens`;
  return trigger.type === "manual"
    ? "When your code starts it"
    : (cronWords(trigger.cron) ?? "On a schedule");
}

const DAY_AND_TIME = {
  weekday: "short",
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
} as const;

export const showTime = (time: string | number): string =>
  new Date(time).toLocaleString(undefined, DAY_AND_TIME);

export const showSize = (bytes: number): string => `${(bytes / 1000).toFixed(1)} KB`;

/** As a mail client lists it: the time for today's, and the day for older ones. */
export function showShortTime(time: string, now: Date): string {
  const date = new Date(time);
  const today = date.toDateString() === now.toDateString();
  return date.toLocaleString(undefined, today ? { timeStyle: "short" } : { day: "numeric", month: "short" });
}
