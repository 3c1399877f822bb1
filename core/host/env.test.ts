import { expect, test } from "vitest";
import { tempDir } from "../../tests/support/cli.js";
import { readHostEnv } from "./env.js";

test(".env.local beats .env, and the real environment beats both", () => {
  const root = tempDir({ ".env": "A=1\nB=1\nC=1\n", ".env.local": "B=2\nC=2\n" });
  expect(readHostEnv(root, { C: "3" })).toEqual({ A: "1", B: "2", C: "3" });
});

test.each([
  ["a byte-order mark and CR LF", Buffer.from('\uFEFFKEY="a b#c"\r\n')],
  ["UTF-16", Buffer.from('\uFEFFKEY="a b#c"\r\n', "utf16le")],
  ["export, spaces and a comment", Buffer.from("export KEY = 'a b#c' # note\n")],
  ["a comment in a Windows code page", Buffer.from('# clé\nKEY="a b#c"\n', "latin1")],
])("reads %s", (_, bytes) => {
  expect(readHostEnv(tempDir({ ".env": bytes }), {})).toEqual({ KEY: "a b#c" });
});

test("a value in a code page is refused by line, not misread", () => {
  const root = tempDir({ ".env": Buffer.from("A=1\nSMTP_PASS=clé\n", "latin1") });
  expect(() => readHostEnv(root, {})).toThrow(/\.env:2 is not UTF-8/);
});

test("a folder named .env is passed over", () => {
  expect(readHostEnv(tempDir({ ".env/bin/python": "" }), {})).toEqual({});
});
