import ExcelJS from "exceljs";
import { expect, test } from "vitest";
import { openList } from "./read.js";
import { bytesSource } from "./source.js";

async function workbook(fill, options) {
  const book = new ExcelJS.Workbook();
  fill(book);
  return Buffer.from(await book.xlsx.writeBuffer(options));
}

async function read(bytes, options) {
  const list = await openList(bytesSource(bytes, "list.xlsx"), options);
  const rows = [];
  for await (const { line, cells } of list.rows()) rows.push([line, ...cells]);
  return { headers: list.headers, rows };
}

test.each([true, false])(
  "a title, gaps, links and rich text, with shared strings: %s",
  async (useSharedStrings) => {
    const bytes = await workbook(
      (book) => {
        book.addWorksheet("Notes").addRow(["Nothing here"]);
        const sheet = book.addWorksheet("People");
        sheet.addRows([["Our list"], [], ["Name", "Note", "E-mail"]]);
        sheet.addRow([
          { richText: [{ text: "Zoë " }, { text: "<&>", font: { bold: true } }] },
          null,
          { text: "zoe@example.com", hyperlink: "mailto:old@example.com" },
        ]);
        sheet.addRows([[], [" Bob ", "one\r\ntwo", { formula: "LOWER(D6)", result: "bob@example.com" }]]);
      },
      { useSharedStrings },
    );
    expect(await read(bytes)).toEqual({
      headers: ["Name", "Note", "E-mail"],
      rows: [
        [4, "Zoë <&>", "", "zoe@example.com"],
        [6, "Bob", "one\ntwo", "bob@example.com"],
      ],
    });
  },
);

test.each([false, true])(
  "a cell is the text that the sheet shows, with dates from 1904: %s",
  async (date1904) => {
    const day = new Date(Date.UTC(2030, 0, 31));
    const cases = [
      [123, "00000", "00123"],
      ["007", undefined, "007"],
      [0.1 + 0.2, undefined, "0.3"],
      [4915112345678, undefined, "4915112345678"],
      [1234.5, '"$"#,##0.00', "$1,234.50"],
      [0.25, "0%", "25%"],
      [day, undefined, "2030-01-31"],
      [day, "d mmmm yyyy", "31 January 2030"],
      [true, undefined, "TRUE"],
    ];
    const bytes = await workbook((book) => {
      book.properties.date1904 = date1904;
      const sheet = book.addWorksheet("People");
      sheet.addRow(["email", "value"]);
      for (const [value, numFmt] of cases)
        Object.assign(sheet.addRow(["a@example.com"]).getCell(2), { value }, numFmt && { numFmt });
    });
    expect((await read(bytes)).rows.map((row) => row[2])).toEqual(cases.map((each) => each[2]));
  },
);

test("two sheets with addresses need a choice, and a hidden one doesn't count", async () => {
  const sheets = (state) => (book) => {
    book.addWorksheet("Left", { state }).addRows([["email"], ["gone@example.com"]]);
    book.addWorksheet("Members").addRows([["email"], ["ada@example.com"]]);
  };
  const bytes = await workbook(sheets("visible"));
  await expect(read(bytes)).rejects.toThrow("more than one sheet: Left, Members");
  await expect(read(bytes, { sheet: "3" })).rejects.toThrow('no sheet "3"');
  const members = [[2, "ada@example.com"]];
  expect((await read(bytes, { sheet: "members" })).rows).toEqual(members);
  expect((await read(await workbook(sheets("hidden")))).rows).toEqual(members);
});

test("rows that a filter hides are neither mailed nor dropped in silence", async () => {
  const bytes = await workbook((book) => {
    const sheet = book.addWorksheet("People");
    sheet.addRows([["email"], ["ada@example.com"], ["gone@example.com"]]);
    sheet.getRow(3).hidden = true;
  });
  await expect(read(bytes)).rejects.toThrow("row 3 is hidden");
});

test.each([
  ["a formula that was never worked out", { formula: "A2" }, "row 2 holds a formula with no result"],
  ["a huge cell", "x".repeat(1_200_000), "longer than 1 MB"],
])("refuses %s", async (_, value, message) => {
  const bytes = await workbook((book) =>
    book.addWorksheet("People").addRows([
      ["email", "name"],
      ["a@example.com", value],
    ]),
  );
  await expect(read(bytes)).rejects.toThrow(message);
});

test("refuses a workbook that is cut short", async () => {
  const bytes = await workbook((book) => book.addWorksheet("People").addRow(["a@example.com"]));
  await expect(read(bytes.subarray(0, -100))).rejects.toMatchObject({ code: "invalid_list" });
});
