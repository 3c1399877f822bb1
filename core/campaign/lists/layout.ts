import { type Mailbox, parseMailbox } from "../../../scaffolds/runtime/mail/address.js";
import { EmailError, isEmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { didYouMean } from "../../host/suggest.js";
import { type ListRecord, recordsOf } from "./records.js";

const DELIMITERS = [",", ";", "\t", "|"];
const EMAIL_HEADER = /^((e?mail)s?(addr(ess(es)?|esse)?)?|adresse(e?mail)|recipient(email)?)$/;
export const SAMPLE_ROWS = 200;

export interface Layout {
  /** Empty for a list that has none. */
  headers: string[];
  /** Lines up to this one hold a title or the header. */
  lastHeaderLine: number;
  /** From 0. Undefined for bare addresses, of which a line may hold several. */
  emailColumn: number | undefined;
  /** Some addresses are written `Name <address>`. */
  hasNames: boolean;
}

/** `First Name`, `first_name` and `firstName` are one name. */
export const headerKey = (header: string): string =>
  header
    .normalize()
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
const isEmailHeader = (cell: string): boolean => EMAIL_HEADER.test(headerKey(cell));

/** Ignores what a spreadsheet or a paste leaves around an address. */
export function mailboxIn(cell: string): Mailbox | undefined {
  const visible = cell.replace(/[\u200B\u200E\u200F\u2060\uFEFF]/g, "").normalize("NFC");
  return parseMailbox(visible.replace(/^(mailto:|')/i, "").replace(/['"]$/, ""));
}

export const hasAddress = ({ cells }: ListRecord): boolean => cells.some(mailboxIn);

async function sampleRows(sample: string, delimiter: string): Promise<ListRecord[]> {
  const rows: ListRecord[] = [];
  try {
    // Line by line, so that the rows before a parse error are kept.
    for await (const row of recordsOf(sample.split(/(?<=\n)/), delimiter, "")) {
      if (rows.push(row) >= SAMPLE_ROWS) break;
    }
  } catch (error) {
    // The sample may end inside a quote. A real error is reported when the rows are read.
    if (!isEmailError(error)) throw error;
  }
  return rows.filter(({ line, cells }) => line > 1 || !/^sep=.?$/i.test(cells[0] ?? ""));
}

/** Scores a separator by the rows with an address. Rows of equal width break ties, because `name|a@example.com` is an address too. */
function fit(rows: ListRecord[]): number {
  const width = rows.find(hasAddress)?.cells.length ?? 1;
  const even = rows.filter(({ cells }) => width > 1 && cells.length === width);
  const named = rows.some(({ cells }) => cells.some(isEmailHeader));
  return (rows.filter(hasAddress).length + Number(named)) * (SAMPLE_ROWS + 1) + even.length;
}

function findHeader(rows: ListRecord[]): ListRecord | undefined {
  const namesEmail = (row: ListRecord): boolean => row.cells.some(isEmailHeader) && !hasAddress(row);
  const first = rows.find(hasAddress);
  const above = rows.filter(({ line }) => !first || line < first.line);
  const filled = (row: ListRecord): number => row.cells.filter(Boolean).length;
  return (
    above.findLast(namesEmail) ??
    // A title such as `Exported by,ann@example.com` has an address of its own.
    rows.slice(0, 10).find((row) => namesEmail(row) && filled(row) > 1) ??
    above.findLast((row) => filled(row) > 1 && !row.cells.join().includes("@"))
  );
}

function namedColumn(wanted: string, headers: string[], label: string): number {
  const index = headers.findIndex((header) => headerKey(header) === headerKey(wanted));
  if (index >= 0) return index;
  if (/^[1-9]\d*$/.test(wanted)) return Number(wanted) - 1;
  const columns = headers.length > 0 ? `It has: ${headers.join(", ")}.` : "It has no header: give a number.";
  const message = `${label} has no column ${JSON.stringify(wanted)}.`;
  throw new EmailError("no_column", message, didYouMean(wanted, headers) + columns);
}

function findColumn(rows: ListRecord[], headers: string[], label: string): number | undefined {
  const bare = rows.every(
    ({ cells }) => cells.filter(Boolean).length === 1 || cells.every((cell) => !cell || cell.includes("@")),
  );
  if (headers.length === 0 && bare) return undefined;
  const named = headers.flatMap((header, index) => (isEmailHeader(header) ? [index] : []));
  const holding = [
    ...new Set(rows.flatMap(({ cells }) => cells.flatMap((cell, index) => (mailboxIn(cell) ? [index] : [])))),
  ];
  const both = named.filter((index) => holding.includes(index));
  const [column = 0, ...others] = [both, holding, named].find((columns) => columns.length > 0) ?? [];
  if (others.length === 0) return column;
  const names = [column, ...others].map(
    (index) => `${index + 1}${headers[index] ? ` (${headers[index]})` : ""}`,
  );
  const message = `${label} has addresses in more than one column: ${names.join(", ")}.`;
  throw new EmailError("ambiguous_list", message, "Choose one with --email-column, by its name or number.");
}

/** Works out a text list's separator. Also returns its first rows, and `skip`, which is 1 if it starts with a `sep=` line. */
export async function detectDelimiter(
  sample: string,
): Promise<{ delimiter: string; rows: ListRecord[]; skip: number }> {
  const stated = /^"?sep=(.)"?[,;\t ]*\n/i.exec(sample)?.[1];
  let best = { delimiter: stated ?? ",", rows: await sampleRows(sample, stated ?? ",") };
  for (const delimiter of stated ? [] : DELIMITERS.slice(1)) {
    const rows = await sampleRows(sample, delimiter);
    if (fit(rows) > fit(best.rows)) best = { delimiter, rows };
  }
  return { ...best, skip: stated ? 1 : 0 };
}

/** Works out a list's header and address column from its first rows. */
export function detectLayout(rows: ListRecord[], label: string, emailColumn?: string): Layout {
  const header = findHeader(rows);
  const headers = header?.cells ?? [];
  const lastHeaderLine = header?.line ?? 0;
  const body = rows.filter(({ line }) => line > lastHeaderLine);
  const column =
    emailColumn === undefined ? findColumn(body, headers, label) : namedColumn(emailColumn, headers, label);
  const hasNames = body.some(({ cells }) => mailboxIn(cells[column ?? 0] ?? "")?.name);
  return { headers, lastHeaderLine, emailColumn: column, hasNames };
}
