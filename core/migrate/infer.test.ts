import { expect, test } from "vitest";
import { literal, member, op, prop, variable } from "../scanner/engines/form.js";
import { inferProps } from "./infer.js";
import { memberTexts } from "./shape.js";

const print = (value) => ({ kind: "output", value, raw: false });
const when = (condition, ...yes) => ({ kind: "if", test: condition, yes, no: [] });
const call = (receiver, method, ...args) => op("call", member(receiver, method), ...args);

function each(list, body) {
  const item = { name: "item" };
  return { kind: "each", list, item, index: { name: "index" }, body: body(variable(item)) };
}

function infer(pieces) {
  const propsOfPart = (part) => infer(part.pieces);
  return inferProps(pieces, { propsOfPart, helperKinds: () => [], plain: new Set(), shapes: new Map() });
}

const typeOf = (...pieces) => memberTexts(infer(pieces), false).join(" ").replaceAll("\n", " ");

test.each([
  ["a printed value", print(prop("name")), "name: string;"],
  ["a printed value with a number's name", print(prop("itemCount")), "itemCount: string | number;"],
  ["a value that is only tested", when(prop("paid")), "paid?: boolean;"],
  ["a value that is tested and printed", when(prop("note"), print(prop("note"))), "note?: string;"],
  ["a value with a fallback", print(op("||", prop("name"), literal("there"))), "name?: string;"],
  ["a comparison with text", when(op("===", prop("plan"), literal("pro"))), "plan: string;"],
  ["an ordering", when(op(">", prop("left"), literal(0))), "left: number;"],
  ["a comparison with null", when(op("!==", prop("coupon"), literal(null))), "coupon?: string | null;"],
  ["a product", print(op("*", prop("a"), prop("b"))), "a: number; b: number;"],
  ["a sum of names", print(op("+", prop("first"), prop("last"))), "first: string; last: string;"],
  ["a number's method", print(call(prop("sum"), "toFixed", literal(2))), "sum: number;"],
  ["a date's method", print(call(prop("due"), "getFullYear")), "due: Date;"],
  ["a list's method", print(call(prop("tags"), "join", literal(", "))), "tags: string[];"],
  ["a field", print(member(prop("user"), "name")), "user: { name: string; };"],
  ["a key that isn't an identifier", print(prop("first-name")), '"first-name": string;'],
  ["a call", print(op("call", prop("t"), literal("hi"))), "t(...args: unknown[]): string;"],
])("%s", (_, piece, expected) => {
  expect(typeOf(piece)).toBe(expected);
});

test("a loop's body gives the type of the items", () => {
  const loop = each(prop("lines"), (line) => [print(member(line, "title")), when(member(line, "gift"))]);
  expect(typeOf(loop)).toBe("lines: { title: string; gift?: boolean; }[];");
});

test("a prop is required only if it is read outside every condition", () => {
  const branch = when(prop("trial"), print(prop("ends")), print(prop("name")));
  expect(typeOf(branch, print(prop("name")))).toBe("trial?: boolean; ends?: string; name: string;");
});

test("an argument gets the type that the part needs", () => {
  const part = { name: "price", file: "", pieces: [print(call(member(prop("of"), "net"), "toFixed"))] };
  expect(typeOf({ kind: "use", part, args: { of: prop("order") }, slots: {} })).toBe(
    "order: { net: number; };",
  );
});
