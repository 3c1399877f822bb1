import { format } from "prettier";
import { expect, test } from "vitest";
import { carryEdit, likelyTarget } from "./carry.js";

const LIMIT = "const MAX_ATTEMPTS_FOR_ONE_MAIL = 10;\n";
const BACKOFF = `export function backoff(attempt: number): number {
  const milliseconds = 1000 * 2 ** attempt;
  return Math.min(milliseconds, 60_000);
}
`;
const GIVE_UP = `export function givesUp(attempt: number): boolean {
  return attempt >= MAX_ATTEMPTS_FOR_ONE_MAIL;
}
`;
const original = [LIMIT, BACKOFF, GIVE_UP].join("\n");
const SPLIT = { "a.ts": `${LIMIT}\n${GIVE_UP}`, "b.ts": BACKOFF };

async function carry(yours, targets = SPLIT) {
  const carried = await carryEdit({ path: "old.ts", original, yours }, new Map(Object.entries(targets)));
  return carried && Object.fromEntries(carried);
}

test("each part of an edit follows its code when a file is split", async () => {
  const change = (text) => text.replace("= 10;", "= 3;").replace("60_000", "5_000");
  expect(await carry(change(original))).toEqual({ "a.ts": change(SPLIT["a.ts"]), "b.ts": change(BACKOFF) });
});

test("an edit is found under a formatter's changes, and keeps that style", async () => {
  const style = { parser: "typescript", semi: false, useTabs: true };
  const change = (text) => format(text.replace("60_000", "5_000"), style);
  expect(await carry(await change(original))).toEqual({ "b.ts": await change(BACKOFF) });
});

test.each([
  [
    "the line has changed too",
    ["60_000", "5_000"],
    { ...SPLIT, "b.ts": BACKOFF.replace("60_000", "90_000") },
  ],
  ["two files have the line", ["60_000", "5_000"], { ...SPLIT, "c.ts": BACKOFF }],
  ["it uses a name that is now in another file", ["60_000", "MAX_ATTEMPTS_FOR_ONE_MAIL"], SPLIT],
  [
    "it adds an import, whose path may be wrong elsewhere",
    [LIMIT, `import { a } from "./x.js";\n${LIMIT}`],
    SPLIT,
  ],
  ["it has a relative path, which may be wrong elsewhere", ["60_000", 'require("../max.js")'], SPLIT],
  ["the result doesn't parse", ["60_000)", "60_000"], SPLIT],
  ["only one of its parts has a place", [/0;|60_/g, "$&1"], { "b.ts": BACKOFF }],
])("nothing is carried when %s", async (_, [from, to], targets) => {
  expect(await carry(original.replace(from, to), targets)).toBeUndefined();
});

test("the likely target is the file that has the most of the edited code", async () => {
  const yours = original.replace("60_000", "5_000");
  const targets = new Map([
    ["a.ts", LIMIT],
    ["b.ts", BACKOFF.replace("60_000", "90_000")],
  ]);
  expect(await likelyTarget({ path: "old.ts", original, yours }, targets)).toBe("b.ts");
});

test("a line that another file had already hasn't moved there", async () => {
  const file = { path: "old.ts", original, yours: original.replace("60_000", "5_000") };
  const targets = new Map([
    ["old.ts", original.replace("60_000", "90_000")],
    ["b.ts", BACKOFF],
  ]);
  expect([...(await carryEdit(file, targets)).keys()]).toEqual(["b.ts"]);
  expect(await carryEdit({ ...file, others: [BACKOFF.replaceAll(";", "")] }, targets)).toBeUndefined();
});
