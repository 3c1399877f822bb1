import { posix } from "node:path";
import { EmailError, isEmailError, messageOf } from "../../scaffolds/runtime/errors.js";
import { didYouMean } from "../suggest.js";
import { hasAddress, SAMPLE_ROWS } from "./layout.js";
import { type ListRecord, MAX_ROW_BYTES, type Table } from "./records.js";
import type { ListSource } from "./source.js";
import { type Cell, cellReader, textGatherer } from "./workbook-cells.js";
import { openZippedXml, type ZippedXml } from "./zipped-xml.js";

const MAX_WORKBOOK_BYTES = 100 * 1024 * 1024;
const MAX_COLUMNS = 16_384;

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
  const index = { sheets: [] as Sheet[], from1904: false };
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

/** `AB12` is in column 27, from 0. */
function columnOf(reference: string): number {
  return (
    [...reference.replace(/\d+$/, "")].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1
  );
}

async function* rowsOf(
  xml: ZippedXml,
  path: string,
  show: (cell: Cell) => string,
): AsyncGenerator<ListRecord> {
  const ready: ListRecord[] = [];
  const gatherer = textGatherer();
  let row: ListRecord = { line: 0, cells: [] };
  let cell = { column: -1, attributes: {} as Record<string, string> };
  let size = 0;

  function endCell(): void {
    const { column, attributes } = cell;
    const text = show({ type: attributes.t, style: attributes.s, value: gatherer.take() }).trim();
    size += text.length;
    if (size > MAX_ROW_BYTES || column >= MAX_COLUMNS) throw new Error(`row ${row.line} is longer than 1 MB`);
    if (text === "") return;
    while (row.cells.length < column) row.cells.push("");
    row.cells[column] = text;
  }

  const chunks = xml.stream(path, {
    open(name, attributes) {
      gatherer.open(name, attributes);
      if (name === "c")
        cell = { column: attributes.r ? columnOf(attributes.r) : cell.column + 1, attributes };
      if (name !== "row") return;
      row = { line: Number(attributes.r ?? row.line + 1), cells: [] };
      cell.column = -1;
      size = 0;
    },
    text: gatherer.text,
    close(name) {
      gatherer.close(name);
      if (name === "c") endCell();
      if (name === "row" && row.cells.length > 0) ready.push(row);
    },
  });
  for await (const _ of chunks) yield* ready.splice(0);
}

function namedSheet(sheets: Sheet[], wanted: string, label: string): Sheet {
  const found =
    sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ?? sheets[Number(wanted) - 1];
  if (found) return found;
  const names = sheets.map(({ name }) => name);
  const hint = `${didYouMean(wanted, names)}It has: ${names.join(", ")}.`;
  throw new EmailError("no_sheet", `${label} has no sheet ${JSON.stringify(wanted)}.`, hint);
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
    async function* records(): AsyncGenerator<ListRecord> {
      try {
        yield* rowsOf(xml, sheet.path, show);
      } catch (error) {
        throw unreadable(label, error);
      }
    }
    const sample: ListRecord[] = [];
    for await (const row of records()) if (sample.push(row) >= SAMPLE_ROWS) break;
    tables.push({ ...sheet, sample, skip: 0, records });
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
