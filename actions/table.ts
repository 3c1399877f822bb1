import { printable } from "../core/host/config/describe.js";

export { plural } from "../core/host/words.js";

/** Rows in aligned columns. Cells may hold users' text. */
export function table(rows: string[][]): string {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  }
  const line = (row: string[]): string =>
    row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  ");
  return cells.map((row) => line(row).trimEnd()).join("\n");
}

/** `2030-01-31 09:00:00`, in UTC. */
export function showTime(time: number | string): string {
  return new Date(time).toISOString().slice(0, -5).replace("T", " ");
}
