import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { read, writeFiles } from "../support/cli.js";
import { appWith, exportTo } from "./support.js";

const PROPS = "{ name: string; total: number; at: Date; items: number[] }";

/** `body` stands on line 3. */
const templateOf = (body) => `export default function Mail({ name, total, at, items }: ${PROPS}) {
  return <Html>${body}</Html>;
}
Mail.PreviewProps = { name: "Sample", total: 1, at: new Date(0), items: [1] };`;

const REFUSED = [
  ["{name.toUpperCase()}", "name has .toUpperCase() called on it", "separate prop"],
  ["{new Intl.NumberFormat().format(total)}", "total is given to a function", "separate prop"],
  ["{at.getFullYear()}", "at is of the type Date", "Make it a string"],
  ["{JSON.stringify({ name })}", "name is given to stringify()", "separate prop"],
  ["{items.reduce((a, b) => a + b, 0)}", "items has .reduce()", "separate prop"],
  ["{[...items]}", "items is spread", ".map()"],
  ["<Markdown>{name}</Markdown>", "name is given to <Markdown>", "<Text>"],
  ["<Tailwind><Text className={name} /></Tailwind>", "as a class", "whole classes"],
  ["<Button style={{ padding: total }} />", "the padding of <Button>", "fixed values"],
  ["<div dangerouslySetInnerHTML={{ __html: name }} />", "printed as HTML", "data-skip-in-text"],
];

test("what can't be exported is an error with its file, line and hint, and gives no file", async () => {
  const root = appWith(Object.fromEntries(REFUSED.map(([body], at) => [`m${at}`, templateOf(body)])));
  const { code, json } = await exportTo(root, "go");
  expect(code).toBe(1);
  expect(json.problems).toEqual(
    REFUSED.map(([, message, hint], at) => ({
      ...{ template: `m${at}`, code: "not_exportable", file: `emails/m${at}.tsx`, line: 3 },
      message: expect.stringContaining(message),
      hint: expect.stringContaining(hint),
    })),
  );
  expect(existsSync(join(root, "mail"))).toBe(false);
});

test("a fault in an imported file is placed there", async () => {
  const root = appWith({ mail: `import { shout } from "../text"; ${templateOf("{shout(name)}")}` });
  writeFiles(root, { "text.ts": "export const shout = (text: string) =>\n  text.toUpperCase();" });
  expect((await exportTo(root, "handlebars")).json.problems).toMatchObject([{ file: "text.ts", line: 2 }]);
});

test("state that tracing can't see is caught against React, and the clock gets a warning", async () => {
  const root = appWith({
    counter: `let runs = 0; ${templateOf("{++runs}")}`,
    year: templateOf("{new Date().getFullYear()}"),
  });
  const { json } = await exportTo(root, "go");
  expect(json.problems).toMatchObject([
    { template: "counter", message: expect.stringContaining("where React writes") },
  ]);
  expect(json.warnings).toEqual([expect.stringContaining("year.tsx:3: new Date() is computed once")]);
});

test("a template that breaks keeps its earlier files, and the others are written", async () => {
  const root = appWith({ one: templateOf("{name}"), two: templateOf("Old") });
  await exportTo(root, "go");
  const edit = (name, from, to) =>
    writeFiles(root, { [`emails/${name}.tsx`]: read(root, `emails/${name}.tsx`).replace(from, to) });
  edit("one", "{name}", "{name.trim()}");
  edit("two", "Old", "New");
  expect((await exportTo(root, "go")).json).toMatchObject({ ok: false, templates: ["two"] });
  expect([read(root, "mail/one.txt.tmpl"), read(root, "mail/two.txt.tmpl")]).toEqual(["{{.Name}}", "New"]);
});

test("two templates that would share a Go name are not both written", async () => {
  const root = appWith({ "order-sent": templateOf("A"), order_sent: templateOf("B") });
  const { json } = await exportTo(root, "go");
  expect(json.templates).toHaveLength(1);
  expect(json.problems).toMatchObject([{ code: "name_clash" }]);
});

test.each([
  ["go", "--delims", "(("],
  ["handlebars", "--delims", "((,))"],
  ["go", "--pretty"],
  ["go", "--watch", "--check"],
  ["go", "--out", "go.mod"],
  ["go", "--out", "func"],
])("a wrong call exits 2: %s %s %s", async (...args) => {
  expect((await exportTo(appWith({ mail: templateOf("Hi") }), ...args)).code).toBe(2);
});
