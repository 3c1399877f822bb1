import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sha256 } from "../../../scaffolds/runtime/mail/hash.js";
import { tempDir } from "../../../tests/support/cli.js";
import { createAddressTable, ERASED_IN_DOUBT, FAILED, idOf, SENT, TRIED } from "../address-table.js";
import { eraseForgotten } from "./erase.js";
import { readHistory } from "./history.js";
import { openSentLog } from "./write.js";

const ADA = "ada@example.com";
const BOB = "bob@example.com";
const GUARD = { account: "a", issuedAt: 1 };
const line = (email, status, more) =>
  `${JSON.stringify({ v: 1, campaign: "news", email, status, ...more })}\n`;
const logWith = (...lines) => join(tempDir({ log: lines.join("") }), "log");

async function historyOf(file) {
  const table = createAddressTable();
  return { ...(await readHistory(file, "news", table)), flagsOf: (email) => table.get(idOf(email)) };
}

test.each([
  [["sending", "sent"], SENT, false],
  [["sending"], 0, true],
  [["sending", "unknown"], 0, true],
  [["sending", "failed"], FAILED | TRIED, false],
  [["sending", "pending"], TRIED, false],
  [["failed", "sending"], FAILED | TRIED, true],
  [["unknown", "sending", "sent"], SENT, false],
  [["sent", "failed"], SENT | FAILED | TRIED, false],
])("the state after %j", async (statuses, flags, inDoubt) => {
  const { flagsOf, doubts } = await historyOf(logWith(...statuses.map((status) => line(ADA, status))));
  expect([flagsOf(ADA), doubts.has(ADA)]).toEqual([flags, inDoubt]);
});

test("only this campaign's entries count, in any letter case", async () => {
  const { flagsOf } = await historyOf(
    logWith(line("ADA@example.com", "sent", { campaign: "NEWS" }), line(BOB, "sent", { campaign: "june" })),
  );
  expect([ADA, BOB].map(flagsOf)).toEqual([SENT, 0]);
});

test("an international address is flagged under its key", async () => {
  const { flagsOf } = await historyOf(logWith(line("bo@bücher.example", "sent")));
  expect(flagsOf("bo@xn--bcher-kva.example")).toBe(SENT);
});

test("a mail in doubt keeps its spelling and its guard, unless two spellings are in doubt", async () => {
  const [unicode, ascii] = ["bo@bücher.example", "bo@xn--bcher-kva.example"];
  const file = logWith(line(unicode, "sending", { guard: GUARD }), line(ascii, "failed"));
  expect((await historyOf(file)).doubts.get(ascii)).toMatchObject({ email: unicode, guard: GUARD });
  appendFileSync(file, line(ascii, "sending", { guard: GUARD }));
  expect((await historyOf(file)).doubts.get(ascii)).toMatchObject({ guard: undefined });
});

test("a torn line is skipped, but not the entry behind it or behind zero bytes", async () => {
  const torn = line(ADA, "sent").slice(0, 40);
  const history = await historyOf(
    logWith(line(ADA, "sending"), torn, line(BOB, "sent"), "\0\0\0", line("cy@example.com", "sent")),
  );
  expect([history.torn, ...history.doubts.keys()]).toEqual([1, ADA]);
  expect([BOB, "cy@example.com"].map(history.flagsOf)).toEqual([SENT, SENT]);
});

test("the writer starts a new line after a torn one, and its entries are read back across chunks", async () => {
  const file = logWith(line(ADA, "sent").slice(0, 40));
  const emails = Array.from({ length: 2000 }, (_, row) => `zoë${row}@example.com`);
  const log = openSentLog(file, "news", () => 0);
  await Promise.all(emails.map((email) => log.append({ email, status: "sent" })));
  await log.close();
  expect(readFileSync(file, "utf8").split("\n")[0]).toHaveLength(40);
  const { torn, flagsOf } = await historyOf(file);
  expect([torn, ...new Set(emails.map(flagsOf))]).toEqual([1, SENT]);
});

test("erasing removes the addresses, even from a torn line, and keeps who may have had the mail", async () => {
  const [cy, di] = ["cy@example.com", "di@example.com"];
  const file = logWith(
    line(ADA, "sent"),
    line(BOB, "sending"),
    line(cy, "failed"),
    line(di, "sent"),
    line(BOB, "sent").slice(0, -8),
  );
  const items = [ADA, BOB, cy].map((email) => ({ hash: sha256(email) }));
  await eraseForgotten({ listSuppressions: async () => ({ items }) }, [file], () => 0);
  expect(readFileSync(file, "utf8").match(/\w+@example.com/g)).toEqual([di]);
  expect([ADA, BOB, cy, di].map((await historyOf(file)).flagsOf)).toEqual([SENT, ERASED_IN_DOUBT, 0, SENT]);
});

test.each([
  ["a newer version", line(ADA, "sent") + line(BOB, "sent", { v: 2 }), "line 2 is from a newer version"],
  ["an unknown status", line(ADA, "lost"), "line 1 is not a log entry"],
  ["a list", "email,name\n", "line 1 is not a log entry"],
  ["an endless line", "{".repeat(1_200_000), "longer than 1 MB"],
])("%s is refused", async (_, text, message) => {
  await expect(historyOf(logWith(text))).rejects.toMatchObject({
    code: "invalid_log",
    message: expect.stringContaining(message),
  });
});

test("a missing log is empty, and a folder is refused", async () => {
  const folder = tempDir();
  expect(await historyOf(join(folder, "log"))).toMatchObject({ doubts: new Map(), torn: 0 });
  await expect(historyOf(folder)).rejects.toThrow("it is not a file");
});
