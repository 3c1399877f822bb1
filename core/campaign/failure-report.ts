import { randomBytes } from "node:crypto";
import { appendFileSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { CampaignContext } from "./campaign.js";
import { addExample, type RowExample } from "./lists/addresses.js";
import type { List } from "./lists/read.js";
import type { Row } from "./preflight.js";

export interface FailureReport {
  add(row: Row, status: "failed" | "unknown", reason: string): void;
  /** The first hundred of each. */
  examples: Record<"failed" | "unknown", RowExample[]>;
  /** Undefined until a row is in it. */
  file: string | undefined;
  /** Why the file is incomplete. The campaign goes on, because the sent log has the same facts. */
  writeError: string | undefined;
}

/** A leading apostrophe keeps a spreadsheet from running a cell as a formula. */
function csvLine(cells: string[]): string {
  const safe = cells.map((cell) => (/^\s*[=+\-@＝＋－＠]|^[\t\r\n]/.test(cell) ? `'${cell}` : cell));
  // A spreadsheet that splits on semicolons or tabs starts a new cell at each one, even inside quotes.
  const split = safe.map((cell) => cell.replace(/([;\t])(?=[\s"]*[=+@]|[\s"]*-\S)/g, "$1'"));
  return `${split.map((cell) => (/[",;\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(",")}\r\n`;
}

/** A CSV of one run's failed and unknown rows. Each run writes a new file. */
export function createFailureReport(
  { cwd, now, dryRun }: CampaignContext,
  campaign: string,
  { headers }: List,
): FailureReport {
  const time = new Date(now()).toISOString().slice(0, 19).replace(/[-:]/g, "");
  const name = `${campaign.replace(/[^\w-]+/g, "-").slice(0, 60)}-${time}-${randomBytes(2).toString("hex")}.csv`;
  const file = join(cwd, ".email", "reports", name);
  const columns = headers.length > 0 ? headers : ["email"];

  function write(cells: string[]): void {
    if (!report.file) {
      mkdirSync(dirname(file), { recursive: true });
      // The byte-order mark tells Excel that this is UTF-8.
      appendFileSync(file, `\uFEFF${csvLine([...columns, "send_status", "send_reason", "list_line"])}`, {
        mode: 0o600,
      });
      report.file = file;
    }
    appendFileSync(file, csvLine(cells));
  }

  const report: FailureReport = {
    examples: { failed: [], unknown: [] },
    file: undefined,
    writeError: undefined,
    add(row, status, reason) {
      addExample(report.examples[status], row, reason);
      const cells = headers.length > 0 ? headers.map((_, column) => row.cells[column] ?? "") : [row.written];
      try {
        if (!dryRun) write([...cells, status, reason, String(row.line)]);
      } catch (error) {
        report.writeError = messageOf(error);
      }
    },
  };
  return report;
}
