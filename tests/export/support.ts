import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { execa } from "execa";
import fc from "fast-check";
import Handlebars from "handlebars";
import { expect } from "vitest";
import { goName } from "../../core/export/go/index.js";
import { compareDocuments } from "../../core/templates/html/compare.js";
import { cli, read, tempDir, writeFiles } from "../support/cli.js";

export const go = (cwd, args, options = {}) =>
  execa("go", args, {
    cwd,
    env: { GOFLAGS: "-mod=mod", GOPROXY: "off", GOWORK: "off", CGO_ENABLED: "0" },
    ...options,
  });

export const GO_MODULE = { "go.mod": "module app\n\ngo 1.19\n" };

export const exportTo = (root, format, ...flags) =>
  cli(root, ["export", "--format", format, "--out", format === "go" ? "mail" : format, "--json", ...flags]);

/** A Go module with these templates in `emails/`. Each source is given React Email's components. */
export function appWith(templates) {
  const imports =
    'import { Body, Button, Head, Heading, Html, Img, Link, Markdown, Tailwind, Text } from "react-email";\n';
  const files = Object.entries(templates).map(([name, source]) => [`emails/${name}.tsx`, imports + source]);
  return tempDir({ ...GO_MODULE, ...Object.fromEntries(files) });
}

const MAIN = (names) => `package main

import (
	"app/mail"
	"bytes"
	"encoding/json"
	"os"
)

func run[P any](render func(P) (mail.Message, error), data []byte) (mail.Message, error) {
	var props P
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&props); err != nil {
		return mail.Message{}, err
	}
	return render(props)
}

func main() {
	var cases []struct {
		Name  string
		Props json.RawMessage
	}
	if err := json.NewDecoder(os.Stdin).Decode(&cases); err != nil {
		panic(err)
	}
	for _, c := range cases {
		var m mail.Message
		var err error
		switch c.Name {
${names.map((name) => `\t\tcase "${name}":\n\t\t\tm, err = run(mail.Render${goName(name)}, c.Props)`).join("\n")}
		}
		reply := map[string]string{"subject": m.Subject, "html": m.HTML, "text": m.Text}
		if err != nil {
			reply = map[string]string{"error": err.Error()}
		}
		json.NewEncoder(os.Stdout).Encode(reply)
	}
}
`;

/** Renders each `{name, props}` with the package in `mail/`, which must be clean under gofmt and go vet. */
export async function renderInGo(root, cases) {
  writeFiles(root, { "main.go": MAIN([...new Set(cases.map(({ name }) => name))]) });
  expect((await execa("gofmt", ["-d", "mail"], { cwd: root })).stdout).toBe("");
  await go(root, ["vet", "./mail"]);
  const { stdout } = await go(root, ["run", "."], { input: JSON.stringify(cases) });
  return stdout.split("\n").map((line) => JSON.parse(line));
}

/** As `renderInGo`, with the files in `handlebars/`. */
export function renderInHandlebars(root, cases) {
  const handlebars = Handlebars.create();
  const helpers = join(root, "handlebars", "helpers.cjs");
  if (existsSync(helpers)) handlebars.registerHelper(createRequire(import.meta.url)(helpers));
  const compiled = {};
  return cases.map(({ name, props }) => {
    compiled[name] ??= ["subject", "html", "txt"].map((part) =>
      handlebars.compile(read(root, `handlebars/${name}.${part}.hbs`)),
    );
    const [subject, html, text] = compiled[name].map((template) => template(props));
    return { subject: subject.trim(), html, text };
  });
}

const AWKWARD = [
  '<script>alert("x")</script>',
  "</p><b>bold",
  'Tom & Jerry\'s "show" &amp; &copy',
  "{{.Name}} {{name}} ((.Name))",
  "--> <!-- +=`\\",
  "Zoë 😀 日本語",
  "two\r\nlines",
  "long 😀".repeat(40),
];
const LINKS = [
  "https://acme.test/a?b=1&copy=2&amp;c",
  "tel:0123",
  "https://acme.test/é(1)'\"<x>",
  "app://open/1",
];

/** Random props of a shape, with no empty string: an export takes that for a prop that is left out. */
export function arbitraryProps(shape, name = "") {
  if (shape.is === "number") return fc.constantFrom(0, 1, 2, 7, 2.5, -3, 1234567.25, 1e9);
  if (shape.is === "boolean") return fc.boolean();
  if (shape.is === "list") return fc.array(arbitraryProps(shape.item, name), { maxLength: 3 });
  if (shape.is === "string") {
    if (shape.options || /url$/i.test(name)) return fc.constantFrom(...(shape.options ?? LINKS));
    return fc.oneof(
      fc.constantFrom(...AWKWARD),
      fc.string({ minLength: 1 }).map((text) => `a${text}z`),
    );
  }
  const entries = [...shape.fields].map(([key, field]) => {
    const value = arbitraryProps(field.shape, key);
    return [key, field.optional ? fc.option(value, { nil: undefined, freq: 2 }) : value];
  });
  return fc.record(Object.fromEntries(entries)).map((props) => JSON.parse(JSON.stringify(props)));
}

const unpadded = (html) => html.replace(/<div>[\u00a0\u200b-\u200f\ufeff]+<\/div>/g, "");
const words = (text) => text.replace(/\s+/g, " ").trim();

/** The same subject, parsed document and words. A preview's padding and the text's white space are left aside. */
export function expectSameMail(actual, expected, label) {
  expect(actual.error, label).toBeUndefined();
  expect(compareDocuments(unpadded(expected.html), unpadded(actual.html)), label).toBeUndefined();
  expect(words(actual.text), label).toBe(words(expected.text));
  expect(actual.subject, label).toBe(expected.subject);
}
