import { expect, test } from "vitest";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import {
  CAPPED,
  createAddressTable,
  ERASED_IN_DOUBT,
  FAILED,
  idOf,
  SENT,
  SUPPRESSED,
  TRIED,
} from "./address-table.js";
import { openList } from "./index.js";
import { runPreflight } from "./preflight.js";

const address = (name) => (name.includes("@") ? name : `${name}@example.com`);

/** `flags` and `inDoubt` are what earlier runs and the suppression lists left. */
async function resume(names, { flags = {}, inDoubt = [], ...options } = {}) {
  const list = await openList(Buffer.from(`email\n${names.map(address).join("\n")}`), "list.csv", {});
  const table = createAddressTable();
  for (const [name, set] of Object.entries(flags)) table.change(idOf(address(name)), set);
  const doubts = new Map(inDoubt.map(address).map((email) => [email, { email, reason: "No answer." }]));
  const preflight = await runPreflight(list, {
    table,
    doubts,
    shouldResend: () => false,
    checkRow: () => {},
    ...options,
  });
  const rows = [];
  for await (const row of preflight.queue()) rows.push(row);
  return { ...preflight, rows, order: rows.map(({ key }) => key.split("@")[0]) };
}

test("each row is counted once, and only the pending ones under the cap are queued", async () => {
  const flags = { sent: SENT | SUPPRESSED, left: SUPPRESSED, full: CAPPED, erased: ERASED_IN_DOUBT };
  const result = await resume(["new", "NEW", "no@", "sent", "left", "full", "lost", "erased"], {
    flags,
    inDoubt: ["lost"],
  });
  expect(result.counts).toEqual({
    total: 8,
    sent: 0,
    failed: 0,
    unknown: 2,
    pending: 2,
    skipped: { alreadySent: 1, suppressed: 1, duplicate: 1, invalid: 1 },
  });
  expect(result).toMatchObject({
    order: ["new"],
    queued: 1,
    capped: 1,
    duplicateRows: [{ line: 3 }],
    invalidRows: [{ line: 4, text: "no@" }],
  });
});

test.each([
  [undefined, ["b", "d", "a", "c"]],
  [3, ["b", "d", "a"]],
  [1, ["b"]],
  [0, []],
])("rows that were tried before go last, with the limit %s", async (limit, order) => {
  const result = await resume(["a", "b", "c", "d"], { flags: { a: FAILED | TRIED, c: TRIED }, limit });
  expect(result).toMatchObject({ order, queued: order.length, counts: { pending: 4 } });
  expect(result.firstRow?.written).toBe(result.rows[0]?.written);
  expect(result.rows.map(({ failedBefore }) => failedBefore)).toEqual(order.map((name) => name === "a"));
});

test("a mail in doubt is sent again on request, but not to someone who is suppressed or has it", async () => {
  const options = { flags: { b: SUPPRESSED, c: SENT }, inDoubt: ["a", "b", "c"], shouldResend: () => true };
  expect(await resume(["a", "b", "c"], options)).toMatchObject({
    order: ["a"],
    counts: { unknown: 2, skipped: { alreadySent: 1 } },
  });
});

test("two spellings are one mailbox, in the list and in a stored hash", async () => {
  const names = ["bo@bücher.example", "Bo@xn--bcher-kva.example", "cy@xn--bcher-kva.example"];
  expect(await resume(names, { flags: { "cy@bücher.example": SENT } })).toMatchObject({
    order: ["bo"],
    counts: { skipped: { duplicate: 1, alreadySent: 1 } },
  });
});

test("one error names every queued row that can't be sent", async () => {
  const checkRow = async ({ line }) => {
    if (line > 2) throw new EmailError("missing_props", `Line ${line} is bad.`, "");
  };
  await expect(resume(["a", "b", "c", "d"], { flags: { c: SENT }, checkRow })).rejects.toMatchObject({
    code: "missing_props",
    message: "Line 3 is bad. 1 more can't be sent either (line 5). Nothing was sent.",
    details: { lines: [3, 5] },
  });
});
