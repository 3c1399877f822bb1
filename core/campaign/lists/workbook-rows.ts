import { type ListRecord, MAX_ROW_BYTES } from "./records.js";
import { type Cell, textGatherer } from "./workbook-cells.js";
import type { ZippedXml } from "./zipped-xml.js";

const MAX_COLUMNS = 16_384;

export interface SheetRow extends ListRecord {
  hidden: boolean;
  /** A library that writes workbooks leaves the results of formulas to the spreadsheet program. */
  uncomputed: boolean;
}

/** `AB12` is in column 27, from 0. */
function columnOf(reference: string): number {
  return (
    [...reference.replace(/\d+$/, "")].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1
  );
}

/** A sheet's rows that hold anything. */
export async function* rowsOf(
  xml: ZippedXml,
  path: string,
  show: (cell: Cell) => string,
): AsyncGenerator<SheetRow> {
  const ready: SheetRow[] = [];
  const gatherer = textGatherer();
  let row: SheetRow = { line: 0, cells: [], hidden: false, uncomputed: false };
  let attributesOfCell: Record<string, string> = {};
  let column = -1;
  let isFormula = false;
  let size = 0;

  function startRow({ r, hidden }: Record<string, string>): void {
    const line = Number(r ?? row.line + 1);
    row = { line, cells: [], hidden: hidden === "1" || hidden === "true", uncomputed: false };
    column = -1;
    size = 0;
  }

  function startCell(attributes: Record<string, string>): void {
    column = attributes.r ? columnOf(attributes.r) : column + 1;
    attributesOfCell = attributes;
    isFormula = false;
  }

  function endCell(): void {
    const { t: type, s: style } = attributesOfCell;
    const value = gatherer.take();
    row.uncomputed ||= isFormula && value === "" && type !== "str";
    const text = show({ type, style, value }).trim();
    size += text.length;
    if (size > MAX_ROW_BYTES || column >= MAX_COLUMNS) throw new Error(`row ${row.line} is longer than 1 MB`);
    if (text === "") return;
    while (row.cells.length < column) row.cells.push("");
    row.cells[column] = text;
  }

  const chunks = xml.stream(path, {
    open(name, attributes) {
      gatherer.open(name, attributes);
      if (name === "row") startRow(attributes);
      if (name === "c") startCell(attributes);
      if (name === "f") isFormula = true;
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
