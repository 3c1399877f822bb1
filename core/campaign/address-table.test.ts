import { expect, test } from "vitest";
import { sha256 } from "../../scaffolds/runtime/mail/hash.js";
import { allSpellings, createAddressTable, FAILED, idFromHash, idOf, SEEN, SENT } from "./address-table.js";

test("a change sets and clears flags, and returns the earlier ones", () => {
  const table = createAddressTable();
  const id = idOf("ada@example.com");
  expect(table.change(id, SEEN | FAILED)).toBe(0);
  expect(table.change(id, SENT, FAILED)).toBe(SEEN | FAILED);
  expect(table.get(id)).toBe(SEEN | SENT);
  expect(table.get(idOf("bob@example.com"))).toBe(0);
});

test("ids that want one slot stay apart, past the array's end and behind an id with no flags", () => {
  const table = createAddressTable();
  const ids = [
    [-1, 0, 0],
    [-1, 1, 0],
    [-1, 0, 1],
    [0, 0, 0],
  ];
  for (const [index, id] of ids.entries()) table.change(id, index + 1);
  table.change(ids[0], 0, 1);
  expect(ids.map(table.get)).toEqual([0, 2, 3, 4]);
});

test("every address keeps its flags as the table grows", () => {
  const table = createAddressTable();
  const ids = Array.from({ length: 10_000 }, (_, row) => idOf(`p${row}@example.com`));
  for (const [row, id] of ids.entries()) table.change(id, row % 256);
  expect(ids.map(table.get)).toEqual(ids.map((_, row) => row % 256));
});

test("a stored hash, in either case, gives the id of its address", () => {
  const hash = sha256("ada@example.com");
  expect(idFromHash(hash)).toEqual(idOf("ada@example.com"));
  expect(idFromHash(hash.toUpperCase())).toEqual(idOf("ada@example.com"));
});

test("only an international address has more than one spelling", () => {
  expect(allSpellings("Ada@Example.com")).toEqual(["ada@example.com"]);
  const all = ["bo@xn--bcher-kva.example", "bo@bücher.example", "bo@bücher.example".normalize("NFD")];
  expect(allSpellings("Bo@Bücher.example")).toEqual(all);
  expect(allSpellings("bo@XN--bcher-kva.example")).toEqual(all);
  // A full-width letter can't be derived from the key.
  expect(allSpellings("bo@ｅxample.com")).toEqual(["bo@example.com", "bo@ｅxample.com"]);
});
