import { pipeline, Readable } from "node:stream";
import { CsvError, type Info, parse } from "csv-parse";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";

export const MAX_ROW_BYTES = 1024 * 1024;

export interface ListRecord {
  /** The line on which the record starts, from 1. */
  line: number;
  cells: string[];
}

export interface Table {
  /** The first rows that hold anything. */
  sample: ListRecord[];
  /** Lines at the top that are not part of the table. */
  skip: number;
  records(): AsyncGenerator<ListRecord>;
}

function unclosedQuote(label: string, line: number): EmailError {
  const message = `${label}: a quote in the row that starts on line ${line} is never closed.`;
  return new EmailError(
    "invalid_list",
    message,
    'Close it. A quote inside a quoted cell is written twice: "".',
  );
}

function cleanCell(cell: string): string {
  // The parser leaves the quotes on a cell that has spaces after its closing one.
  return (/^"([^"]*)"\s+$/.exec(cell)?.[1] ?? cell).trim();
}

/** The rows that hold anything, with their cells trimmed. */
export async function* recordsOf(
  text: AsyncIterable<string> | Iterable<string>,
  delimiter: string,
  label: string,
): AsyncGenerator<ListRecord> {
  let line = 1;
  const starts = new WeakMap<string[], number>();
  const parser = parse({
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    // For `"Doe, Jane" <jane@example.com>` and `5" nail`.
    relax_quotes: true,
    ltrim: delimiter !== "\t",
    max_record_size: MAX_ROW_BYTES,
    on_record(cells: string[], { lines }: Info): string[] | undefined {
      // A relaxed parser ends an unclosed quote at the next one, with the rows between them inside the cell.
      if (cells.some((cell) => cell.startsWith('"') && cell.includes("\n") && cell.includes("@"))) {
        throw unclosedQuote(label, line);
      }
      const cleaned = cells.map(cleanCell);
      starts.set(cleaned, line);
      line = lines + 1;
      return cleaned.some(Boolean) ? cleaned : undefined;
    },
  });
  try {
    // An error of either stream reaches the reader through the parser.
    for await (const cells of pipeline(Readable.from(text), parser, () => {})) {
      yield { line: starts.get(cells) ?? 0, cells };
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code === "CSV_QUOTE_NOT_CLOSED") throw unclosedQuote(label, line);
    const cause =
      error.code === "CSV_MAX_RECORD_SIZE" ? "is longer than 1 MB" : `can't be read (${error.code})`;
    const message = `${label}: the row that starts on line ${line} ${cause}.`;
    throw new EmailError(
      "invalid_list",
      message,
      "Check that row's quotes, and that this is the right file.",
    );
  }
}
