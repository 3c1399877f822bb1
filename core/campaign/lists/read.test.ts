import { Readable } from "node:stream";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { openList } from "./read.js";
import { bytesSource } from "./source.js";

async function rowsOf(content, options, source = bytesSource(Buffer.from(content), "list.csv")) {
  const rows = [];
  for await (const row of (await openList(source, options)).rows()) rows.push(row);
  return rows;
}
const addressesOf = async (...args) =>
  (await rowsOf(...args)).map((row) => row.mailbox?.address ?? `line ${row.line}: ${row.written}`);

const CLEAN = 'name,email\n"Müller, Ada",ada@example.com\nBob,bob@example.com\n';

test.each([
  ["a clean file", CLEAN],
  ["a byte-order mark and CR LF", `\uFEFF${CLEAN.replaceAll("\n", "\r\n")}`],
  ["CR alone", CLEAN.replaceAll("\n", "\r")],
  ["UTF-16", iconv.encode(CLEAN, "utf-16le", { addBOM: true })],
  ["UTF-16 with no mark", iconv.encode(CLEAN, "utf-16be")],
  ["a Windows code page", iconv.encode(CLEAN, "windows-1252")],
  ["semicolons", "name;email\nMüller, Ada;ada@example.com\nBob;bob@example.com"],
  ["tabs", "name\tE-mail Address\nMüller, Ada\tada@example.com\nBob\tbob@example.com"],
  ["bars and no header", "Müller, Ada|ada@example.com\nBob|bob@example.com"],
  ["a sep= line", "sep=;\nname;email\nMüller, Ada;ada@example.com\nBob;bob@example.com"],
  ["a title and blank rows", `Email list,\n,\n\n${CLEAN}\n,\n`],
  ["a title with an address", `Exported by,ops@example.com\n${CLEAN}`],
  ["padded cells", 'name , email\n "Müller, Ada" , ada@example.com \nBob,\u00a0bob@example.com'],
  ["a header in another language", CLEAN.replace("name,email", "Nombre,Correo")],
])("%s", async (_, content) => {
  const rows = await rowsOf(content);
  expect(rows.map(({ cells, mailbox }) => [cells[0], mailbox?.address])).toEqual([
    ["Müller, Ada", "ada@example.com"],
    ["Bob", "bob@example.com"],
  ]);
});

test.each([
  "ada@example.com\nbob@example.com",
  "Email\nada@example.com\n\nbob@example.com\n",
  "ada@example.com, bob@example.com",
  "ada@example.com;\nbob@example.com;",
  '"Doe, Ada" <ada@example.com>\nBob <bob@example.com>',
  "mailto:ada@example.com\n'bob@example.com'",
])("bare addresses: %j", async (content) => {
  expect(await addressesOf(content)).toEqual(["ada@example.com", "bob@example.com"]);
});

test("bad addresses keep their line, past quoted line breaks and blank rows", async () => {
  const content = 'note,email\r\n"one\r\ntwo",ada@example.com\r\n\r\n5" nail,bob@\r\nshort\r\n';
  expect(await addressesOf(content)).toEqual(["ada@example.com", "line 5: bob@", "line 6: "]);
});

test("two address columns need a choice", async () => {
  const content = "owner,contact\nada@example.com,bob@example.com";
  await expect(rowsOf(content)).rejects.toThrow("1 (owner), 2 (contact)");
  expect(await addressesOf(content, { emailColumn: "Contact" })).toEqual(["bob@example.com"]);
  expect(await addressesOf(content, { emailColumn: "1" })).toEqual(["ada@example.com"]);
  expect(await addressesOf(content.replace("contact", "email"))).toEqual(["bob@example.com"]);
  await expect(rowsOf(content, { emailColumn: "contct" })).rejects.toMatchObject({
    hint: expect.stringContaining('"contact"?'),
  });
});

test.each([
  [
    "an unclosed quote",
    'name,email\nA,a@example.com\n"B,b@example.com\nC,c@example.com\n',
    "line 3 is never closed",
  ],
  [
    "one that a later quote seems to close",
    'name,email\n"B,b@example.com\n"C",c@example.com\n',
    "line 2 is never closed",
  ],
  ["a huge row", `email\n${"x".repeat(1_100_000)}`, "longer than 1 MB"],
  ["a broken workbook", "PK\x03\x04rest", "can't be read as an .xlsx workbook"],
  ["an old workbook", Buffer.from("d0cf11e0a1b11ae1", "hex"), "an old .xls workbook"],
])("refuses %s", async (_, content, message) => {
  await expect(rowsOf(content)).rejects.toThrow(message);
});

test("a chunk may end inside a letter or a line end", async () => {
  const bytes = Buffer.from(CLEAN.replaceAll("\n", "\r\n"));
  const chunks = [bytes.subarray(0, 4), ...[...bytes.subarray(4)].map((byte) => Buffer.of(byte))];
  expect(await rowsOf("", {}, { label: "", bytes: () => Readable.from(chunks) })).toEqual(
    await rowsOf(CLEAN),
  );
});
