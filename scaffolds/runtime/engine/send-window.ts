import { type Automation, DAYS } from "../config/schema.js";
import { type Data, readPath } from "../mail/data.js";

export type SendWindow = NonNullable<Automation["sendWindow"]>;

const DAY = 1440;
const ONE_MINUTE_MS = 60_000;
const clocks = new Map<string, Intl.DateTimeFormat>();

function clockIn(zone: unknown): Intl.DateTimeFormat | undefined {
  if (typeof zone !== "string") return undefined;
  const timeZone = zone.toLowerCase();
  try {
    const clock =
      clocks.get(timeZone) ??
      new Intl.DateTimeFormat("en-US", {
        timeZone,
        weekday: "short",
        hour: "2-digit",
        minute: "2-digit",
        hourCycle: "h23",
      });
    clocks.set(timeZone, clock);
    return clock;
  } catch {
    return undefined;
  }
}

function minutesOf(time: string): number {
  return Number(time.slice(0, 2)) * 60 + Number(time.slice(3));
}

function localTime(clock: Intl.DateTimeFormat | undefined, time: number): { day: number; minute: number } {
  const text = clock?.format(time) ?? new Date(time).toUTCString();
  return {
    day: DAYS.findIndex((name) => text.toLowerCase().startsWith(name)),
    minute: minutesOf(/\d\d:\d\d/.exec(text)?.[0] ?? ""),
  };
}

/** The first time from `now` on that is inside the window. A window across midnight counts for the day it opens. */
export function windowOpensAt(window: SendWindow, data: Data, now: number): number {
  const clock =
    clockIn(window.timezoneField && readPath(data, window.timezoneField)) ?? clockIn(window.timezone);
  const from = minutesOf(window.from ?? "00:00");
  const to = minutesOf(window.to ?? "24:00");
  const length = to > from ? to - from : to + DAY - from;
  const days: readonly string[] = window.days ?? DAYS;

  for (let time = now; ; ) {
    const { day, minute } = localTime(clock, time);
    const sinceOpening = (minute - from + DAY) % DAY;
    const openedOn = DAYS[minute < from ? (day + 6) % 7 : day] ?? "";
    if (sinceOpening < length && days.includes(openedOn)) return time;
    // Daylight saving may shift the opening time, so the last three hours are searched in 15-minute steps.
    const left = DAY - sinceOpening;
    const stride = left > 180 ? left - 180 : Math.min(left, 15 - (minute % 15));
    time += stride * ONE_MINUTE_MS - (time % ONE_MINUTE_MS);
  }
}
