import type { Mailbox } from "../../../scaffolds/runtime/mail/address.js";
import { detectDelimiter, detectLayout, type Layout, mailboxIn } from "./layout.js";
import { type ListRecord, recordsOf, type Table } from "./records.js";
import { detectEncoding, type Encoding, isZip, type ListSource, textOf, UTF8 } from "./source.js";

const SAMPLE_LENGTH = 256 * 1024;

export interface ListOptions {
  /** A header, or a number from 1. */
  emailColumn?: string | undefined;
  encoding?: string | undefined;
  /** Of a workbook: a name, or a number from 1. */
  sheet?: string | undefined;
}

export interface ListRow extends ListRecord {
  /** The text of the address cell. */
  written: string;
  /** Undefined if that text is not a valid address. */
  mailbox: Mailbox | undefined;
}

export interface List extends Layout {
  label: string;
  encoding: Encoding;
  /** Streams the rows below the header, from the start each time. */
  rows(): AsyncGenerator<ListRow>;
}

async function sampleOf(text: AsyncIterable<string>): Promise<string> {
  let sample = "";
  for await (const chunk of text) {
    sample += chunk;
    if (sample.length > SAMPLE_LENGTH) return sample.slice(0, sample.lastIndexOf("\n", SAMPLE_LENGTH) + 1);
  }
  return sample;
}

async function openText(source: ListSource, wanted?: string): Promise<Table & { encoding: Encoding }> {
  const encoding = await detectEncoding(source, wanted);
  const text = (): AsyncIterable<string> => textOf(source, encoding.name);
  const { delimiter, rows, skip } = await detectDelimiter(await sampleOf(text()));
  return { encoding, skip, sample: rows, records: () => recordsOf(text(), delimiter, source.label) };
}

/** A CSV, a workbook, or one address a line, in the forms that people and spreadsheets save. */
export async function openList(source: ListSource, options: ListOptions = {}): Promise<List> {
  const { label } = source;
  const { encoding, sample, skip, records } = (await isZip(source))
    ? { encoding: UTF8, ...(await (await import("./workbook.js")).openWorkbook(source, options.sheet)) }
    : await openText(source, options.encoding);
  const layout = detectLayout(sample, label, options.emailColumn);
  const { lastHeaderLine, emailColumn } = layout;
  return {
    ...layout,
    label,
    encoding,
    async *rows() {
      for await (const { line, cells } of records()) {
        if (line <= Math.max(lastHeaderLine, skip)) continue;
        const addresses = emailColumn === undefined ? cells.filter(Boolean) : [cells[emailColumn] ?? ""];
        for (const written of addresses) yield { line, cells, written, mailbox: mailboxIn(written) };
      }
    },
  };
}
