import type { DraftStep } from "../../../scaffolds/runtime/steps/index.js";
import { descriptorOf } from "../../../scaffolds/runtime/steps/index.js";
import { branchIds, lineOf, stepById } from "./tree.js";

/** Milliseconds from the start. The latest is infinite after a time that comes from the data. */
export type Span = [earliest: number, latest: number];

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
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
    if (!step) return span;
    const leaving = (branch: number): Span => {
      const [shortest, longest] = descriptorOf(step.type).waitTime?.(step, branch) ?? [0, 0];
      return [earliest + shortest, latest + longest];
    };
    const ends = branchIds(step).map((ids, branch) => ids.reduce<Span>(pass, leaving(branch)));
    return ends.length > 0 ? widest(ends) : leaving(0);
  }

  lineOf(steps, { branch: 0 }).reduce<Span>(pass, [0, 0]);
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
