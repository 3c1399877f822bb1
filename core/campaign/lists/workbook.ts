import { posix } from "node:path";
import { EmailError, isEmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import { didYouMean } from "../../host/suggest.js";
import { hasAddress, SAMPLE_ROWS } from "./layout.js";
import type { ListRecord, Table } from "./records.js";
import type { ListSource } from "./source.js";
import { cellReader } from "./workbook-cells.js";
import { rowsOf, type SheetRow } from "./workbook-rows.js";
import { openZippedXml, type ZippedXml } from "./zipped-xml.js";

const MAX_WORKBOOK_BYTES = 100 * 1024 * 1024;

interface Sheet {
  name: string;
  path: string;
  hidden: boolean;
}

function unreadable(label: string, error: unknown): EmailError {
  if (isEmailError(error)) return error;
  const message = `${label} can't be read as an .xlsx workbook: ${messageOf(error).replace(/\.$/, "")}.`;
  return new EmailError("invalid_list", message, "Save the sheet as CSV UTF-8.");
}

async function bytesOf(source: ListSource): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source.bytes()) {
    size += chunk.length;
    if (size > MAX_WORKBOOK_BYTES) throw new Error("it is larger than 100 MB");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function readIndex(xml: ZippedXml): Promise<{ sheets: Sheet[]; from1904: boolean }> {
  const paths = new Map<string | undefined, string>();
  const index: { sheets: Sheet[]; from1904: boolean } = { sheets: [], from1904: false };
  await xml.read("xl/_rels/workbook.xml.rels", {
    open: (_, { Id, Target = "" }) => paths.set(Id, posix.resolve("/xl", Target).slice(1)),
  });
  await xml.read("xl/workbook.xml", {
    open(tag, { name = "", state = "visible", date1904 = "", ...others }) {
      if (tag === "workbookPr") index.from1904 ||= ["1", "true"].includes(date1904);
      if (tag !== "sheet") return;
      const id = Object.entries(others).find(([key]) => key.endsWith(":id"))?.[1];
      index.sheets.push({ name, path: paths.get(id) ?? name, hidden: state !== "visible" });
    },
  });
  return index;
}

function namedSheet(sheets: Sheet[], wanted: string, label: string): Sheet {
  const found =
    sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ?? sheets[Number(wanted) - 1];
  if (found) return found;
  const names = sheets.map(({ name }) => name);
  const hint = `${didYouMean(wanted, names)}It has: ${names.join(", ")}.`;
  throw new EmailError("no_sheet", `${label} has no sheet ${JSON.stringify(wanted)}.`, hint);
}

/** Throws for a row that the author saw differently: a hidden one, or one with a formula that has no result. */
async function* checked(rows: AsyncIterable<SheetRow>, label: string): AsyncGenerator<ListRecord> {
  try {
    for await (const row of rows) {
      if (row.hidden && hasAddress(row)) {
        const message = `${label}: row ${row.line} is hidden, by a filter or by hand, and holds an address.`;
        throw new EmailError(
          "ambiguous_list",
          message,
          "Show the hidden rows, or copy those you want to a new sheet.",
        );
      }
      if (row.uncomputed) {
        const message = `${label}: row ${row.line} holds a formula with no result.`;
        throw new EmailError("invalid_list", message, "Open it in a spreadsheet program, and save it again.");
      }
      yield row;
    }
  } catch (error) {
    throw unreadable(label, error);
  }
}

async function open(source: ListSource, wanted: string | undefined): Promise<Table> {
  const { label } = source;
  const xml = await openZippedXml(await bytesOf(source));
  const { sheets, from1904 } = await readIndex(xml);
  const show = await cellReader(xml, from1904);
  const candidates =
    wanted === undefined ? sheets.filter(({ hidden }) => !hidden) : [namedSheet(sheets, wanted, label)];
  const tables: (Table & Sheet)[] = [];
  for (const sheet of candidates) {
    const sample: ListRecord[] = [];
    for await (const row of rowsOf(xml, sheet.path, show)) if (sample.push(row) >= SAMPLE_ROWS) break;
    tables.push({ ...sheet, sample, skip: 0, records: () => checked(rowsOf(xml, sheet.path, show), label) });
  }
  const lists = tables.filter(({ sample }) => sample.some(hasAddress));
  if (lists.length > 1) {
    const message = `${label} has addresses on more than one sheet: ${lists.map(({ name }) => name).join(", ")}.`;
    throw new EmailError(
      "ambiguous_list",
      message,
      "Choose one with --sheet, or save it as a file of its own.",
    );
  }
  const table = lists[0] ?? tables[0];
  if (!table) throw new Error("it has no sheet");
  return table;
}

/** The one sheet that holds addresses, or the one that is named. Its rows are streamed. */
export function openWorkbook(source: ListSource, sheet?: string): Promise<Table> {
  return open(source, sheet).catch((error: unknown) => Promise.reject(unreadable(source.label, error)));
}
