import { format, isDateFormat } from "numfmt";
import type { Visitor, ZippedXml } from "./zipped-xml.js";

const STYLES = "xl/styles.xml";
const STRINGS = "xl/sharedStrings.xml";
const MAX_STRINGS_BYTES = 256 * 1024 * 1024;
const DAYS_FROM_1900_TO_1904 = 1462;

/** The formats that a workbook names by number alone. 14 and 22 follow the reader's country, so they are ISO here. */
const BUILT_IN: Record<string, string> = {
  ...{ 1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00" },
  ...{ 14: "yyyy-mm-dd", 15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy", 22: "yyyy-mm-dd hh:mm" },
  ...{ 18: "h:mm AM/PM", 19: "h:mm:ss AM/PM", 20: "h:mm", 21: "h:mm:ss", 45: "mm:ss", 46: "[h]:mm:ss" },
  ...{ 37: "#,##0;(#,##0)", 38: "#,##0;(#,##0)", 39: "#,##0.00;(#,##0.00)", 40: "#,##0.00;(#,##0.00)" },
};

export interface Cell {
  type: string | undefined;
  style: string | undefined;
  value: string;
}

/** Gathers the text of `<t>` and `<v>`, without the pronunciation that Japanese Excel keeps beside it. */
export function textGatherer(): Required<Visitor> & { take(): string } {
  let gathered = "";
  let inText = false;
  let inPronunciation = false;
  return {
    open(name) {
      if (name === "rPh") inPronunciation = true;
      inText = !inPronunciation && (name === "t" || name === "v");
    },
    text(text) {
      if (inText) gathered += text;
      if (gathered.length > 1024 * 1024) throw new Error("a cell is longer than 1 MB");
    },
    close(name) {
      if (name === "rPh") inPronunciation = false;
      inText = false;
    },
    take() {
      const text = gathered;
      gathered = "";
      return text
        .replace(/_x([\dA-F]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
        .replace(/\r\n?/g, "\n");
    },
  };
}

/** In one buffer: as strings, those of a million rows would take several times the memory. */
async function readStrings(xml: ZippedXml): Promise<(index: number) => string> {
  let bytes = Buffer.allocUnsafe(65_536);
  let size = 0;
  const starts = [0];
  const { take, ...gatherer } = textGatherer();
  function keep(text: string): void {
    const needed = size + text.length * 3;
    if (needed + starts.length * 8 > MAX_STRINGS_BYTES) throw new Error("it holds more than 256 MB of text");
    if (needed > bytes.length) {
      const larger = Buffer.allocUnsafe(needed * 2);
      bytes.copy(larger, 0, 0, size);
      bytes = larger;
    }
    size += bytes.write(text, size);
    starts.push(size);
  }
  const close = (name: string): void => (name === "si" ? keep(take()) : gatherer.close(name));
  if (xml.has(STRINGS)) await xml.read(STRINGS, { ...gatherer, close });
  return (index) => {
    if (starts[index + 1] === undefined) throw new Error("a cell points to text that isn't there");
    return bytes.toString("utf8", starts[index], starts[index + 1]);
  };
}

async function readFormats(xml: ZippedXml): Promise<(string | undefined)[]> {
  const codes = new Map(Object.entries(BUILT_IN));
  const formats: (string | undefined)[] = [];
  let section = "";
  if (!xml.has(STYLES)) return formats;
  await xml.read(STYLES, {
    open(name, { numFmtId = "", formatCode = "" }) {
      if (["numFmts", "cellStyleXfs", "cellXfs", "dxfs"].includes(name)) section = name;
      if (name === "numFmt" && section === "numFmts") codes.set(numFmtId, formatCode);
      if (name === "xf" && section === "cellXfs") formats.push(codes.get(numFmtId));
    },
  });
  return formats.map((code) => (/^(general|@)?$/i.test(code ?? "") ? undefined : code));
}

/** Gives a cell's text as the spreadsheet shows it, so that a postcode keeps its zeros and a date is a date. */
export async function cellReader(xml: ZippedXml, from1904: boolean): Promise<(cell: Cell) => string> {
  const stringAt = await readStrings(xml);
  const formats = await readFormats(xml);
  return ({ type = "n", style = "0", value }) => {
    if (value === "") return "";
    if (type === "s") return stringAt(Number(value));
    if (type === "b") return value === "1" ? "TRUE" : "FALSE";
    if (type !== "n") return value;
    const code = formats[Number(style)];
    if (code === undefined)
      return /^\d+$/.test(value) ? value : String(Number(Number(value).toPrecision(15)));
    return format(code, Number(value) + (from1904 && isDateFormat(code) ? DAYS_FROM_1900_TO_1904 : 0));
  };
}
