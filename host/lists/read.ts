import type { Mailbox } from "../../scaffolds/runtime/address.js";
import { detectLayout, type Layout, mailboxIn } from "./layout.js";
import { type ListRecord, recordsOf } from "./records.js";
import { detectEncoding, type Encoding, type ListSource, textOf } from "./source.js";

const SAMPLE_LENGTH = 256 * 1024;

export interface ListOptions {
  /** A header, or a number from 1. */
  emailColumn?: string | undefined;
  encoding?: string | undefined;
}

export interface ListRow extends ListRecord {
  /** What stands where the address belongs. */
  written: string;
  /** Undefined when that is no address. */
  mailbox: Mailbox | undefined;
}

export interface List extends Layout {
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

/** A CSV, or one address a line, in the forms that people and spreadsheets save. */
export async function openList(source: ListSource, options: ListOptions = {}): Promise<List> {
  const encoding = await detectEncoding(source, options.encoding);
  const text = (): AsyncIterable<string> => textOf(source, encoding.name);
  const layout = await detectLayout(await sampleOf(text()), source.label, options.emailColumn);
  const { delimiter, lastHeaderLine, emailColumn } = layout;
  return {
    ...layout,
    encoding,
    async *rows() {
      for await (const { line, cells } of recordsOf(text(), delimiter, source.label)) {
        if (line <= lastHeaderLine) continue;
        const addresses = emailColumn === undefined ? cells.filter(Boolean) : [cells[emailColumn] ?? ""];
        for (const written of addresses) yield { line, cells, written, mailbox: mailboxIn(written) };
      }
    },
  };
}
