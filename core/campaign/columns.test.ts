import { expect, test } from "vitest";
import { matchColumns } from "./columns.js";
import { openList } from "./index.js";

async function propsOf(csv, usage = { code: "" }) {
  const list = await openList(Buffer.from(csv), "list.csv", {});
  return matchColumns(list, usage).propsOf((await list.rows().next()).value);
}
const converted = async (sample, cell) =>
  (await propsOf(`email\tvalue\na@example.com\t${cell}`, { code: "", samples: { value: sample } })).value;

test("a column is a prop under its header, in camel case, and as the code spells it", async () => {
  expect(await propsOf("email,FIRST NAME\na@example.com,Ada", { code: "({ first_name })" })).toEqual({
    email: "a@example.com",
    "FIRST NAME": "Ada",
    firstName: "Ada",
    first_name: "Ada",
  });
});

test("the address cell gives `email`, and `name` unless a column does", async () => {
  expect(await propsOf("Recipient\nAda <a@example.com>")).toMatchObject({
    recipient: "a@example.com",
    email: "a@example.com",
    name: "Ada",
  });
  expect((await propsOf("email,name\nAda <a@example.com>,Lovelace")).name).toBe("Lovelace");
});

test("dotted headers nest, an empty cell is undefined, and no header reaches a prototype", async () => {
  const props = await propsOf(
    "email,user.name,user.plan.id,city,__proto__.admin\na@example.com,Ada,pro,,yes",
  );
  expect(props).toMatchObject({ user: { name: "Ada", plan: { id: "pro" } }, city: undefined });
  expect([props.admin, {}.admin]).toEqual([undefined, undefined]);
});

test("two headers that differ only in case are refused if the code could mean either", async () => {
  const csv = "email,City,CITY\na@example.com,Oslo,Rome";
  expect(await propsOf(csv)).toMatchObject({ City: "Oslo", CITY: "Rome" });
  await expect(propsOf(csv, { code: "city" })).rejects.toThrow(
    'list.csv:1: columns 2 and 3 could each be "city".',
  );
});

test("more cells than headers are refused, unless they are empty", async () => {
  expect((await propsOf("email,name\na@example.com,Ada,,")).name).toBe("Ada");
  await expect(propsOf("email,name\na@example.com,Doe, Jane")).rejects.toMatchObject({
    code: "ambiguous_list",
  });
});

test.each([
  ["1", "00123", "00123"],
  [1, "-12.5", -12.5],
  [1, "007", "007"],
  [1, "12345678901234567", "12345678901234567"],
  [true, "No", false],
  [false, "y", true],
  [new Date(0), "2030-01-31", new Date("2030-01-31")],
  [[], "[1,2]", [1, 2]],
  [{}, '{"a":1}', { a: 1 }],
])("with the sample %j, the cell %s is converted", async (sample, cell, value) => {
  expect(await converted(sample, cell)).toEqual(value);
});

test.each([
  [1, "1,5"],
  [true, "maybe"],
  [new Date(0), "2030-02-30"],
  [[], "{}"],
  [{}, "{"],
])("with the sample %j, the cell %s is refused", async (sample, cell) => {
  await expect(converted(sample, cell)).rejects.toMatchObject({
    code: "invalid_cell",
    message: expect.stringContaining("list.csv:2"),
  });
});
