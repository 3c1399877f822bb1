import { expect, test } from "vitest";
import { print } from "../document/parts.js";
import { apply, literal } from "../trace/expr.js";
import { printGo } from "./template.js";

const BRACES = ["{{", "}}"];
const PARENTHESES = ["((", "))"];

const fields = new Map([
  ["resetUrl", { shape: { is: "string" }, optional: false }],
  ["total", { shape: { is: "number" }, optional: true }],
  ["tags", { shape: { is: "list", item: { is: "string" } }, optional: false }],
]);
const read = (name) => ({ op: "read", loop: 0, path: [name], type: fields.get(name).shape.is });
const [url, total, tags] = [...fields.keys()].map(read);

const printed = (html, delimiters = BRACES) =>
  printGo({ subject: [], html, text: [] }, { is: "object", fields, open: false }, delimiters);

// `{{- /**/}}` is a comment that trims the space before it, so " {{- /**/}}" outputs nothing.
test.each([
  ["single braces", ["a { b } }}"], "a { b } }}"],
  ["the left delimiter", ["{{name}}"], "{ {{- /**/}}{name}}"],
  ["three braces", ["{{{"], "{ {{- /**/}}{ {{- /**/}}{"],
  ["a delimiter across two parts", ["{", "{"], "{ {{- /**/}}{"],
  ["a brace before an action", ["{", print(url), "}"], "{ {{- /**/}}{{.ResetURL}}}"],
])("text with %s", (_, parts, expected) => {
  expect(printed(parts).html).toBe(expected);
});

test("with other delimiters, those are escaped and braces are not", () => {
  expect(printed(["{{a}} calc((1px))"], PARENTHESES).html).toBe("{{a}} calc( ((- /**/))(1px))");
});

test("closing parentheses are kept apart from the delimiter )), except in a string", () => {
  const condition = apply("not", apply("eq", url, literal(":))")));
  expect(printed([{ is: "if", test: condition, yes: ["a"], no: [] }], PARENTHESES).html).toBe(
    '((if not (eq .ResetURL ":))") ))a((end))',
  );
});

test.each([
  ["CSS", { ...print(url), as: "css" }, "{{css .ResetURL}}"],
  ["HTML", { ...print(url), as: "markup" }, "{{raw .ResetURL}}"],
  [
    "an address",
    { is: "address", name: "href", pieces: [url, "?a=1&b"] },
    '{{address "href" .ResetURL "?a=1&b"}}',
  ],
  [
    "a comment for Outlook",
    { is: "comment", text: '<!--[if mso]>"\\\n' },
    '{{raw "<!--[if mso]>\\"\\\\\\n"}}',
  ],
  ["a byte order mark, which Go rejects", { is: "comment", text: "\uFEFF" }, '{{raw "\\ufeff"}}'],
  ["arithmetic, in floats", print(apply("div", total, literal(100))), "{{number (div .Total 100.0)}}"],
])("%s", (_, part, expected) => {
  expect(printed([part]).html).toBe(expected);
});

test("inside a loop, props are read from $", () => {
  const item = { op: "read", loop: 4, path: [], type: "string" };
  expect(printed([{ is: "range", loop: 4, list: tags, body: [print(item), print(url)] }]).html).toBe(
    "{{range $item := .Tags}}{{$item}}{{$.ResetURL}}{{end}}",
  );
});

test("a number becomes a pointer everywhere once one test tells missing from zero", () => {
  const { html, pointers } = printed([
    print(total),
    { is: "if", test: apply("defined", total), yes: ["!"], no: [] },
  ]);
  expect(html).toBe("{{number (value .Total)}}{{if .Total}}!{{end}}");
  expect([...pointers]).toEqual([fields.get("total")]);
});
