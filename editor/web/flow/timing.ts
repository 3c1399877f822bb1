import { durationMs } from "../../../scaffolds/runtime/config/duration.js";
import type { DraftStep } from "../state/types.js";
import { armsOf, lineOf, stepById } from "./tree.js";

/** Milliseconds from the start. The latest is infinite after a time that comes from the data. */
export type Span = [earliest: number, latest: number];

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const lengthOf = (duration = ""): number => durationMs(duration) || 0;
const widest = (spans: Span[]): Span => [
  Math.min(...spans.map(([earliest]) => earliest)),
  Math.max(...spans.map(([, latest]) => latest)),
];

/** When each step is reached. */
export function timesOf(steps: DraftStep[]): Map<string, Span> {
  const times = new Map<string, Span>();

  function pass(span: Span, id: string): Span {
    const step = stepById(steps, id);
    const [earliest, latest] = span;
    times.set(id, widest([span, times.get(id) ?? span]));
    if (!step || step.type === "send") return span;
    if (step.type === "delay") {
      const length = lengthOf(step.duration);
      return [earliest + length, step.until === undefined ? latest + length : Number.POSITIVE_INFINITY];
    }
    const timeout = step.type === "wait" ? lengthOf(step.timeout) : 0;
    return widest(
      armsOf(step).map((ids, arm) =>
        ids.reduce<Span>(pass, [earliest + (arm ? timeout : 0), latest + timeout]),
      ),
    );
  }

  lineOf(steps, { arm: 0 }).reduce<Span>(pass, [0, 0]);
  return times;
}

export function describeSpan([earliest, latest]: Span): string {
  if (latest === 0) return "Day 0";
  const days = (ms: number): number => Math.floor(ms / DAY);
  if (latest === Number.POSITIVE_INFINITY)
    return earliest < DAY ? "Date varies" : `Day ${days(earliest)} or later`;
  const range = (from: number, to: number): string => (from === to ? `${from}` : `${from}–${to}`);
  if (latest >= DAY) return `Day ${range(days(earliest), days(latest))}`;
  const [unit, word] = latest >= HOUR ? [HOUR, "h"] : latest >= MINUTE ? [MINUTE, "min"] : [1000, "s"];
  const count = (ms: number): number => Number((ms / unit).toFixed(1));
  return `After ${range(count(earliest), count(latest))} ${word}`;
}
