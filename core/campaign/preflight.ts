import { addressKey, type Mailbox } from "../../scaffolds/runtime/mail/address.js";
import { EmailError, isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import {
  type AddressTable,
  allSpellings,
  CAPPED,
  ERASED_IN_DOUBT,
  FAILED,
  idOf,
  QUEUED,
  SEEN,
  SENT,
  SUPPRESSED,
  TRIED,
} from "./address-table.js";
import { addExample, MAX_EXAMPLES, type RowExample } from "./lists/addresses.js";
import { guessedCell } from "./lists/code-page.js";
import type { List, ListRow } from "./lists/read.js";
import type { MailInDoubt } from "./sent-log/history.js";

const SHEET_ERROR = /^#(N\/A|(REF|VALUE|DIV\/0|NUM|NULL|SPILL)!|NAME\?)$/;

export interface Row extends ListRow {
  mailbox: Mailbox;
}

export interface QueuedRow extends Row {
  /** Its address key. */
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

export interface Preflight {
  counts: Counts;
  /** The number of rows that this run will process. */
  queued: number;
  firstRow: Row | undefined;
  /** How many of the pending rows the frequency cap holds back. */
  capped: number;
  /** The first hundred of each. */
  invalidRows: RowExample[];
  duplicateRows: RowExample[];
  /** The rows that are counted as unknown, by address key. */
  inDoubt: Map<string, MailInDoubt & { row: Row }>;
  /** The first cell whose letters depend on a guessed code page. */
  guessedCell: string | undefined;
  /** The first spreadsheet error, such as `#N/A`, in a queued row. */
  sheetError: RowExample | undefined;
  /** Reads the list again, and yields each queued row once. Rows that an earlier run tried come last. */
  queue(): AsyncGenerator<QueuedRow>;
}

export interface PreflightOptions {
  table: AddressTable;
  doubts: Map<string, MailInDoubt>;
  limit: number | undefined;
  /** Whether a mail in doubt is to be sent again. */
  shouldResend(doubt: MailInDoubt): boolean;
  /** Throws for a row that can't be sent. */
  checkRow(row: Row): Promise<void> | undefined;
}

export const hasMailbox = (row: ListRow): row is Row => row.mailbox !== undefined;

/** One error for all the bad rows, so that the user can fix them together. */
function badRowsError(first: EmailError, lines: number[], count: number): EmailError {
  const others = lines.slice(1, 11).join(", ") + (count > 11 ? ", …" : "");
  const more = count > 1 ? ` ${count - 1} more can't be sent either (line ${others}).` : "";
  return new EmailError(first.code, `${first.message}${more} Nothing was sent.`, first.hint, {
    ...first.details,
    lines,
  });
}

/** Reads the whole list before anything is sent, and decides what happens to each row. */
export async function runPreflight(list: List, options: PreflightOptions): Promise<Preflight> {
  const { table, doubts, limit = Number.POSITIVE_INFINITY, shouldResend, checkRow } = options;
  const skipped = { alreadySent: 0, suppressed: 0, duplicate: 0, invalid: 0 };
  const counts = { total: 0, sent: 0, failed: 0, unknown: 0, pending: 0, skipped };
  const preflight: Preflight = {
    counts,
    queued: 0,
    firstRow: undefined,
    capped: 0,
    invalidRows: [],
    duplicateRows: [],
    inDoubt: new Map(),
    guessedCell: undefined,
    sheetError: undefined,
    queue,
  };
  const badRows = { first: undefined as EmailError | undefined, lines: [] as number[], count: 0 };
  // Rows that were tried before go last. Otherwise the same few could use up the limit, or stop the campaign, in every run.
  const taken = { fresh: 0, tried: 0 };

  function doubtOf(key: string, flags: number): MailInDoubt | undefined {
    if (flags & ERASED_IN_DOUBT && !(flags & SUPPRESSED))
      return { email: key, reason: "It was in doubt when the address was erased.", guard: undefined };
    return doubts.size > 0 ? doubts.get(key) : undefined;
  }

  /** Counts a row. Returns the part of the queue that it belongs in, or undefined if it is not to be sent. */
  function classify(row: Row, key: string, flags: number): keyof typeof taken | undefined {
    const doubt = doubtOf(key, flags);
    if (flags & SEEN) {
      skipped.duplicate += 1;
      addExample(preflight.duplicateRows, row);
    } else if (flags & SENT) {
      skipped.alreadySent += 1;
    } else if (doubt) {
      counts.unknown += 1;
      preflight.inDoubt.set(key, { ...doubt, row });
      if (!(flags & SUPPRESSED) && shouldResend(doubt)) return "fresh";
    } else if (flags & SUPPRESSED) {
      skipped.suppressed += 1;
    } else {
      counts.pending += 1;
      if (!(flags & CAPPED)) return flags & TRIED ? "tried" : "fresh";
      preflight.capped += 1;
    }
    return undefined;
  }

  for await (const row of list.rows()) {
    counts.total += 1;
    const guessed = list.encoding.guessed ? guessedCell(list.label, row) : undefined;
    preflight.guessedCell ??= guessed;
    if (!hasMailbox(row)) {
      skipped.invalid += 1;
      addExample(preflight.invalidRows, row);
      continue;
    }
    const [key, ...otherSpellings] = allSpellings(row.mailbox.address);
    const id = idOf(key);
    let flags = table.change(id, SEEN);
    for (const spelling of otherSpellings) flags |= table.get(idOf(spelling));
    const kind = classify(row, key, flags);
    if (!kind || taken[kind] >= limit) continue;
    taken[kind] += 1;
    table.change(id, QUEUED, kind === "fresh" ? TRIED : 0);
    if (!preflight.firstRow || (kind === "fresh" && taken.fresh === 1)) preflight.firstRow = row;
    const text = row.cells.find((cell) => SHEET_ERROR.test(cell));
    if (text) preflight.sheetError ??= { line: row.line, text };
    try {
      const checking = checkRow(row);
      if (checking) await checking;
    } catch (error) {
      if (!isEmailError(error) || error.code === "unknown_placeholder") throw error;
      badRows.first ??= error;
      if (++badRows.count <= MAX_EXAMPLES) badRows.lines.push(row.line);
    }
  }
  if (badRows.first) throw badRowsError(badRows.first, badRows.lines, badRows.count);
  preflight.queued = Math.min(taken.fresh + taken.tried, limit);

  async function* queue(): AsyncGenerator<QueuedRow> {
    const passes = [
      { tried: 0, left: taken.fresh },
      { tried: TRIED, left: preflight.queued - taken.fresh },
    ];
    for (const pass of passes.filter(({ left }) => left > 0)) {
      for await (const row of list.rows()) {
        if (!hasMailbox(row)) continue;
        const key = addressKey(row.mailbox.address);
        const id = idOf(key);
        if ((table.get(id) & (QUEUED | TRIED)) !== (QUEUED | pass.tried)) continue;
        yield Object.assign(row, { key, failedBefore: (table.change(id, 0, QUEUED) & FAILED) !== 0 });
        if (--pass.left === 0) break;
      }
    }
  }

  return preflight;
}
