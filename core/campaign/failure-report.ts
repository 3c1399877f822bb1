import { randomBytes } from "node:crypto";
import { appendFileSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import type { List } from "./lists/read.js";
import { messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { Context } from "../../actions/action.js";
import { type NamedRow, nameRow, type Row } from "./preflight.js";

export interface Problems {
  add(row: Row, status: "failed" | "unknown", reason: string): void;
  /** The first hundred of each. */
  named: Record<"failed" | "unknown", NamedRow[]>;
  /** Undefined until a row is in it. */
  file: string | undefined;
  /** Why the file is incomplete. That stops nothing, as the sent log has it all. */
  fault: string | undefined;
}

/** A leading apostrophe keeps a spreadsheet from running a cell as a formula. */
function csvLine(cells: string[]): string {
  const safe = cells.map((cell) => (/^\s*[=+\-@＝＋－＠]|^[\t\r\n]/.test(cell) ? `'${cell}` : cell));
  // Where the separator is a semicolon, a spreadsheet sees each one start a cell, whatever the quotes.
  const split = safe.map((cell) => cell.replace(/([;\t])(?=[\s"]*[=+@]|[\s"]*-\S)/g, "$1'"));
  return `${split.map((cell) => (/[",;\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(",")}\r\n`;
}

/** The failed and unknown rows of one run. Each run has a file of its own, so that none is ever replaced. */
export function createProblems({ cwd, now, dryRun }: Context, campaign: string, { headers }: List): Problems {
  const time = new Date(now()).toISOString().slice(0, 19).replace(/[-:]/g, "");
  const name = `${campaign.replace(/[^\w-]+/g, "-").slice(0, 60)}-${time}-${randomBytes(2).toString("hex")}.csv`;
  const file = join(cwd, ".email", "reports", name);
  const columns = headers.length > 0 ? headers : ["email"];

  function write(cells: string[]): void {
    if (!problems.file) {
      mkdirSync(dirname(file), { recursive: true });
      // The mark tells Excel that this is UTF-8.
      appendFileSync(file, `\uFEFF${csvLine([...columns, "send_status", "send_reason", "list_line"])}`, {
        mode: 0o600,
      });
      problems.file = file;
    }
    appendFileSync(file, csvLine(cells));
  }

  const problems: Problems = {
    named: { failed: [], unknown: [] },
    file: undefined,
    fault: undefined,
    add(row, status, reason) {
      nameRow(problems.named[status], row, reason);
      const cells = headers.length > 0 ? headers.map((_, column) => row.cells[column] ?? "") : [row.written];
      try {
        if (!dryRun) write([...cells, status, reason, String(row.line)]);
      } catch (error) {
        problems.fault = messageOf(error);
      }
    },
  };
  return problems;
}
