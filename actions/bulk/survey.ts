import { guessedCell } from "../../host/lists/code-page.js";
import type { List, ListRow } from "../../host/lists/read.js";
import type { Mailbox } from "../../scaffolds/runtime/address.js";
import { EmailError, isEmailError } from "../../scaffolds/runtime/errors.js";
import { type AddressTable, FAILED, idOf, QUEUED, SEEN, SENT, SUPPRESSED } from "./address-table.js";
import type { Doubt } from "./history.js";

const MAX_NAMED = 100;
const SHEET_ERROR = /^#(N\/A|(REF|VALUE|DIV\/0|NUM|NULL|SPILL)!|NAME\?)$/;

export interface Row extends ListRow {
  mailbox: Mailbox;
}

/** Every row is in exactly one of these at all times, so they add up to `total`. */
export interface Counts {
  total: number;
  sent: number;
  failed: number;
  unknown: number;
  pending: number;
  skipped: { alreadySent: number; suppressed: number; duplicate: number; invalid: number };
}

export interface NamedRow {
  line: number;
  text: string;
  reason?: string;
}

export interface Survey {
  counts: Counts;
  /** How many rows this run is to take, and the first of them. */
  queued: number;
  first: Row | undefined;
  /** The first hundred of each. */
  invalidRows: NamedRow[];
  duplicateRows: NamedRow[];
  /** The rows that are counted as unknown, by lower-case address. */
  inDoubt: Map<string, Doubt & { row: Row }>;
  /** A cell whose letters depend on a guessed code page. */
  guessed: string | undefined;
  /** The first queued cell that a failed formula left, such as `#N/A`. */
  sheetError: NamedRow | undefined;
  /** Reads the list again, and gives each queued row once. */
  queue(): AsyncGenerator<Row>;
}

export interface SurveyOptions {
  table: AddressTable;
  doubts: Map<string, Doubt>;
  limit: number | undefined;
  repeats(doubt: Doubt): boolean;
  /** Throws for a row that can't be sent. */
  check(row: Row): Promise<void> | undefined;
}

export const hasMailbox = (row: ListRow): row is Row => row.mailbox !== undefined;

export function nameRow(rows: NamedRow[], { line, written }: ListRow, reason?: string): void {
  if (rows.length < MAX_NAMED) rows.push({ line, text: written.slice(0, 254), ...(reason && { reason }) });
}

/** One error for all the rows at fault, so that they can be mended together. */
function faultyRows(first: EmailError, lines: number[], count: number): EmailError {
  const others = lines.slice(1, 11).join(", ") + (count > 11 ? ", …" : "");
  const more = count > 1 ? ` ${count - 1} more can't be sent either (line ${others}).` : "";
  return new EmailError(first.code, `${first.message}${more} Nothing was sent.`, first.hint, {
    ...first.details,
    lines,
  });
}

/** Reads the whole list before anything is sent, and settles what becomes of each row. */
export async function surveyList(list: List, options: SurveyOptions): Promise<Survey> {
  const { table, doubts, limit = Number.POSITIVE_INFINITY, repeats, check } = options;
  const skipped = { alreadySent: 0, suppressed: 0, duplicate: 0, invalid: 0 };
  const counts = { total: 0, sent: 0, failed: 0, unknown: 0, pending: 0, skipped };
  const survey: Survey = {
    counts,
    queued: 0,
    first: undefined,
    invalidRows: [],
    duplicateRows: [],
    inDoubt: new Map(),
    guessed: undefined,
    sheetError: undefined,
    queue,
  };
  const faults = { first: undefined as EmailError | undefined, lines: [] as number[], count: 0 };
  // Under a limit, rows that failed before get what room is left, or they could use all of it in every run.
  const taken = { fresh: 0, failed: 0 };

  /** Counts a row, and says how it is to be sent, if at all. */
  function place(row: Row, flags: number): keyof typeof taken | undefined {
    const key = row.mailbox.address.toLowerCase();
    const doubt = doubts.size > 0 ? doubts.get(key) : undefined;
    if (flags & SEEN) {
      skipped.duplicate += 1;
      nameRow(survey.duplicateRows, row);
    } else if (flags & SENT) {
      skipped.alreadySent += 1;
    } else if (doubt) {
      counts.unknown += 1;
      survey.inDoubt.set(key, { ...doubt, row });
      if (!(flags & SUPPRESSED) && repeats(doubt)) return "fresh";
    } else if (flags & SUPPRESSED) {
      skipped.suppressed += 1;
    } else {
      counts.pending += 1;
      return flags & FAILED ? "failed" : "fresh";
    }
    return undefined;
  }

  for await (const row of list.rows()) {
    counts.total += 1;
    const guessed = list.encoding.guessed ? guessedCell(list.label, row) : undefined;
    survey.guessed ??= guessed;
    if (!hasMailbox(row)) {
      skipped.invalid += 1;
      nameRow(survey.invalidRows, row);
      continue;
    }
    const id = idOf(row.mailbox.address);
    const kind = place(row, table.change(id, SEEN));
    if (!kind || taken[kind] >= limit) continue;
    taken[kind] += 1;
    table.change(id, QUEUED, kind === "fresh" ? FAILED : 0);
    if (!survey.first || (kind === "fresh" && taken.fresh === 1 && limit < Number.POSITIVE_INFINITY))
      survey.first = row;
    const text = row.cells.find((cell) => SHEET_ERROR.test(cell));
    if (text) survey.sheetError ??= { line: row.line, text };
    try {
      const checking = check(row);
      if (checking) await checking;
    } catch (error) {
      if (!isEmailError(error) || error.code === "unknown_placeholder") throw error;
      faults.first ??= error;
      if (++faults.count <= MAX_NAMED) faults.lines.push(row.line);
    }
  }
  if (faults.first) throw faultyRows(faults.first, faults.lines, faults.count);
  survey.queued = Math.min(taken.fresh + taken.failed, limit);

  async function* queue(): AsyncGenerator<Row> {
    let left = survey.queued;
    let roomForFailed = left - taken.fresh;
    for await (const row of left > 0 ? list.rows() : []) {
      if (!hasMailbox(row)) continue;
      const flags = table.change(idOf(row.mailbox.address), 0, QUEUED);
      if (!(flags & QUEUED) || (flags & FAILED && roomForFailed-- <= 0)) continue;
      yield row;
      if (--left === 0) return;
    }
  }

  return survey;
}
