import { expect, test } from "vitest";
import { parseProps } from "./prop-list.js";

const field = (name, type = "string", optional = false) => ({ name, type, optional });
const ITEMS = [{ ...field("items", "list"), of: [field("name"), field("price")] }];

test.each([
  "items:{name:string,price:string}[]",
  " items : { name: string; price: string; } [ ] ,",
  "{ items: Array<{name: String, price: text}> }",
  "items:[{name,price}]",
  "items:list(name:string,price:string)",
  "items:list<name,price>",
  "items:list{name,price}",
  "items[]:{name,price}",
  "items:list",
])("%s is a list of objects", (typed) => {
  expect(parseProps(typed)).toEqual(ITEMS);
});

test.each(["tags:string[]", "tags:[string]", "tags:Array<string>", "tags[]:string"])(
  "%s is a list of text",
  (typed) => {
    expect(parseProps(typed)).toEqual([{ ...field("tags", "list"), of: "string" }]);
  },
);

test("reads each plain type, optional marks, and names that need quotes", () => {
  expect(parseProps(`name, resetUrl, n:int\nok?:Bool; at:date?, "a{b},c":URL, it's`)).toEqual([
    field("name"),
    field("resetUrl", "url"),
    field("n", "number"),
    field("ok", "boolean", true),
    field("at", "date", true),
    field("a{b},c", "url"),
    field("it's"),
  ]);
  expect(parseProps("")).toEqual([]);
});

test.each([
  ["a:strng", 'Did you mean "string"'],
  ["a,a", "names a twice"],
  ["a:", "ends where a type"],
  ["a:{b:string", 'lacks a "}"'],
  ["a:{b:string}", "one object"],
  ["a:{b:{c:string}[]}[]", "nests b"],
  ["a:{}[]", "no fields"],
  ["a:string}", "where a comma"],
  ["key", "React would not pass"],
  [`a:${"[".repeat(3000)}`, 'has "["'],
  ["a".repeat(4001), "longer than"],
  [Array.from({ length: 51 }, (_, index) => `p${index}`).join(), "more than 50"],
])("refuses case %#", (typed, reason) => {
  expect(() => parseProps(typed)).toThrow(
    expect.objectContaining({ code: "usage", stack: expect.stringContaining(reason) }),
  );
});
