import { printable } from "../../core/host/config/describe.js";
import type { Message } from "../../scaffolds/runtime/mail/message.js";
import type { Terminal } from "../action.js";
import { plural, table } from "../table.js";
import type { Counts, NamedRow } from "../../core/campaign/preflight.js";

const PREVIEW_LINES = 14;
const BAR_WIDTH = 20;

const figure = (count: number): string => count.toLocaleString("en");

export function showDuration(seconds: number): string {
  if (seconds < 90) return `${Math.max(1, Math.round(seconds))} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function showRate(perSecond: number): string {
  return figure(perSecond < 10 ? Number(perSecond.toPrecision(2)) : Math.round(perSecond));
}

export function examples(rows: NamedRow[], count: number): string {
  const shown = rows.slice(0, 3).map(({ line, text }) => `line ${line} ${JSON.stringify(text.slice(0, 60))}`);
  return shown.join(", ") + (count > shown.length ? ", …" : "");
}

/** A line for each count above zero: the number, what it counts, and a note. */
export function countLines(lines: [count: number, what: string, note?: string][]): string {
  const shown = lines.filter(([count], index) => count > 0 || index === 0);
  const width = Math.max(...shown.map(([count]) => figure(count).length));
  return table(shown.map(([count, what, note = ""]) => [figure(count).padStart(width + 2), what, note]));
}

export function factLines(facts: [name: string, value: string][]): string {
  return table(facts.map(([name, value]) => [`  ${name}`, value]));
}

export function previewOf({ to, subject, text }: Message, { bold, dim }: Terminal["paint"]): string {
  const lines = text.trim().split(/\n+/);
  const shown = [...lines.slice(0, PREVIEW_LINES), ...(lines.length > PREVIEW_LINES ? ["…"] : [])];
  const cut = (line: string): string => printable(line.length > 160 ? `${line.slice(0, 160)}…` : line);
  const body = shown.map((line) => `  ${dim("│")} ${cut(line)}`);
  return [
    bold("The first mail"),
    factLines([
      ["To", to],
      ["Subject", subject],
    ]),
    ...body,
  ].join("\n");
}

export function progressLine(done: number, queued: number, elapsedMs: number, { failed }: Counts): string {
  const filled = Math.floor((BAR_WIDTH * done) / queued);
  const bar = `${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${figure(done)}/${figure(queued)}`;
  if (done === 0) return bar;
  const perSecond = (1000 * done) / Math.max(elapsedMs, 1);
  const left = `${showDuration((queued - done) / perSecond)} left`;
  return [bar, `${showRate(perSecond)}/s`, left, ...(failed > 0 ? [plural(failed, "failure")] : [])].join(
    " · ",
  );
}
