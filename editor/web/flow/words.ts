import { Cron } from "croner";
import cronstrue from "cronstrue";
import { branchesOf } from "../../../scaffolds/runtime/config/branches.js";
import type { DraftStep } from "../../../scaffolds/runtime/steps/index.js";
import type { DraftTrigger } from "../state/types.js";

export const plural = (count: number, word: string): string =>
  `${count.toLocaleString("en")} ${word}${count === 1 ? "" : "s"}`;

/** The title of the branch that this outcome names, if it names one. */
export const branchTitle = (step: DraftStep, outcome: string): string | undefined =>
  branchesOf(step).find(({ label }) => label === outcome)?.title;

export function cronWords(cron: string): string | undefined {
  try {
    return cronstrue.toString(cron, { use24HourTimeFormat: true, verbose: true });
  } catch {
    return undefined;
  }
}

/** The next three times, from the library that the engine uses. Empty for an invalid schedule. */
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

/** As in a mail client: the time if it is today, and otherwise the day. */
export function showShortTime(time: string, now: Date): string {
  const date = new Date(time);
  const today = date.toDateString() === now.toDateString();
  return date.toLocaleString(undefined, today ? { timeStyle: "short" } : { day: "numeric", month: "short" });
}
