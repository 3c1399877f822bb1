import { guessedCell } from "./lists/code-page.js";
import type { List, ListRow } from "./lists/read.js";
import type { Mailbox } from "../../scaffolds/runtime/mail/address.js";
import { EmailError, isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import {
  type AddressTable,
  CAPPED,
  ERASED_IN_DOUBT,
  FAILED,
  flagsOfSpellings,
  idOf,
  keyOf,
  QUEUED,
  SEEN,
  SENT,
  SUPPRESSED,
  TRIED,
} from "./address-table.js";
import type { Doubt } from "./sent-log/history.js";

const MAX_NAMED = 100;
const SHEET_ERROR = /^#(N\/A|(REF|VALUE|DIV\/0|NUM|NULL|SPILL)!|NAME\?)$/;

export interface Row extends ListRow {
  mailbox: Mailbox;
}

export interface QueuedRow extends Row {
  /** Its canonical address. */
  key: string;
  failedBefore: boolean;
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
  /** How many of the pending rows the frequency cap holds back. */
  capped: number;
  /** The first hundred of each. */
  invalidRows: NamedRow[];
  duplicateRows: NamedRow[];
  /** The rows that are counted as unknown, by canonical address. */
  inDoubt: Map<string, Doubt & { row: Row }>;
  /** A cell whose letters depend on a guessed code page. */
  guessed: string | undefined;
  /** The first queued cell that a failed formula left, such as `#N/A`. */
  sheetError: NamedRow | undefined;
  /** Reads the list again, and gives each queued row once. Those that an earlier run tried come last. */
  queue(): AsyncGenerator<QueuedRow>;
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
    capped: 0,
    invalidRows: [],
    duplicateRows: [],
    inDoubt: new Map(),
    guessed: undefined,
    sheetError: undefined,
    queue,
  };
  const faults = { first: undefined as EmailError | undefined, lines: [] as number[], count: 0 };
  // Rows that were tried before go last. In front, the same few could use up the limit, or stop the campaign, in every run.
  const taken = { fresh: 0, tried: 0 };

  function doubtOf(key: string, flags: number): Doubt | undefined {
    if (flags & ERASED_IN_DOUBT && !(flags & SUPPRESSED))
      return { email: key, reason: "It was in doubt when the address was erased.", guard: undefined };
    return doubts.size > 0 ? doubts.get(key) : undefined;
  }

  /** Counts a row, and says how it is to be sent, if at all. */
  function place(row: Row, key: string, flags: number): keyof typeof taken | undefined {
    const doubt = doubtOf(key, flags);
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
      if (!(flags & CAPPED)) return flags & TRIED ? "tried" : "fresh";
      survey.capped += 1;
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
    const key = keyOf(row.mailbox.address);
    const id = idOf(key);
    const otherwiseSpelt = flagsOfSpellings(table, row.mailbox.address);
    const kind = place(row, key, table.change(id, SEEN) | otherwiseSpelt);
    if (!kind || taken[kind] >= limit) continue;
    taken[kind] += 1;
    table.change(id, QUEUED, kind === "fresh" ? TRIED : 0);
    if (!survey.first || (kind === "fresh" && taken.fresh === 1)) survey.first = row;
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
  survey.queued = Math.min(taken.fresh + taken.tried, limit);

  async function* queue(): AsyncGenerator<QueuedRow> {
    const passes = [
      { tried: 0, left: taken.fresh },
      { tried: TRIED, left: survey.queued - taken.fresh },
    ];
    for (const pass of passes.filter(({ left }) => left > 0)) {
      for await (const row of list.rows()) {
        if (!hasMailbox(row)) continue;
        const key = keyOf(row.mailbox.address);
        const id = idOf(key);
        if ((table.get(id) & (QUEUED | TRIED)) !== (QUEUED | pass.tried)) continue;
        yield Object.assign(row, { key, failedBefore: (table.change(id, 0, QUEUED) & FAILED) !== 0 });
        if (--pass.left === 0) break;
      }
    }
  }

  return survey;
}
