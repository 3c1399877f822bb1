import { describe, expect, test } from "vitest";
import { tempDir } from "../../../tests/support/cli.js";
import { openCodebase } from "../source/codebase.js";
import { namespaceOf } from "./modules.js";
import { HOLE } from "./value.js";

/** What `result` may be, sorted. A string shows `?` for its unknown parts, and an opaque value is `module:path`. */
function possibleValues(code, others = {}) {
  const codebase = openCodebase(tempDir({ "main.ts": `${code}\nexport { result };`, ...others }), []);
  const show = (value) =>
    value.kind === "text" ? value.text.replaceAll(HOLE, "?") : `${value.module}:${value.path}`;
  return [...new Set(namespaceOf(codebase.parse("main.ts")).get("result").map(show))].sort();
}

describe("strings", () => {
  test.each([
    ['const dir = "mail"; const result = `${dir}/` + "welcome.hbs";', ["mail/welcome.hbs"]],
    ["const result = `mail/${process.env.NAME}.hbs`;", ["mail/?.hbs"]],
    ['const result = `${x ? "a" : "b"}-${y ? "1" : "2"}`;', ["a-1", "a-2", "b-1", "b-2"]],
    ['const result = process.env.FROM ?? "team";', ["global:process.env.FROM", "team"]],
    ['const result = "set" || "fallback";', ["set"]],
    ['import { join } from "node:path"; const result = join("views", "a.ejs");', ["views/a.ejs"]],
    ['const result = "users.js".replace(/\\.js$/, "").toUpperCase();', ["USERS"]],
  ])("%s", (code, expected) => {
    expect(possibleValues(code)).toEqual(expected);
  });

  test("too many combinations leave a part unknown", () => {
    const values = possibleValues(`const bit = x ? "0" : "1"; const result = \`${"${bit}".repeat(7)}\`;`);
    expect(values).toHaveLength(2 ** 6);
    expect(values[0]).toBe("000000?");
  });
});

describe("objects and variables", () => {
  test.each([
    ['const base = { a: "old" }; const result = { ...base, a: "new" }.a;', ["new"]],
    ['const base = { a: "spread" }; const result = { a: "own", ...base }.a;', ["spread"]],
    ['const { a: { b: result = "default" } } = { a: {} };', ["default"]],
    ['const [, result] = ["first", "second"];', ["second"]],
    ['enum Mail { Reset = "reset" } const result = Mail.Reset;', ["reset"]],
    ['let result = "a"; function change() { result = "b"; }', ["a", "b"]],
    ['const result = "outer"; function other() { let result; result = "inner"; }', ["outer"]],
    ['const all = {}; all.reset = "r"; all.other = "o"; const result = all.reset;', ["r"]],
    ['const map = new Map([["k", "v"], ["l", "w"]]); const result = map.get("k");', ["v"]],
  ])("%s", (code, expected) => {
    expect(possibleValues(code)).toEqual(expected);
  });
});

describe("calls", () => {
  const PICK = `function pick(kind) {
    if (kind === "a") return "A";
    switch (kind) { case "b": case "c": return "BC"; default: return "other"; }
  }`;

  test.each([
    ['"a"', ["A"]],
    ['"b"', ["BC"]],
    ['"z"', ["other"]],
    ["input", ["A", "BC", "other"]],
  ])("pick(%s) takes only the branches that its argument allows", (argument, expected) => {
    expect(possibleValues(`${PICK} const result = pick(${argument});`)).toEqual(expected);
  });

  test("two closures from one factory keep their own arguments", () => {
    const code = 'const make = (a) => (b) => a + b; const x = make("x"), y = make("y");';
    expect(possibleValues(`${code} const result = x("1") + y("2");`)).toEqual(["x1y2"]);
  });

  test("an inherited method sees the subclass's override and the arguments of super()", () => {
    const code = `class Base { constructor(private dir) {} path() { return this.dir + this.name(); } name() { return "base"; } }
      class Reset extends Base { constructor() { super("mail/"); } name() { return "reset"; } }
      const result = new Reset().path();`;
    expect(possibleValues(code)).toEqual(["mail/reset"]);
  });

  test("a package's value keeps the path from its import", () => {
    const code =
      'import mailer from "nodemailer"; const { sendMail: result } = await mailer.createTransport();';
    expect(possibleValues(code)).toEqual(["nodemailer:createTransport().sendMail"]);
  });

  test.each(["const a = b, b = a; const result = a;", "const loop = () => loop(); const result = loop();"])(
    "a cycle ends as an unknown value: %s",
    (code) => {
      expect(possibleValues(code)).toEqual([":"]);
    },
  );
});

test("imports are followed through re-exports, CommonJS and JSON", () => {
  const files = {
    "barrel.ts": 'export * from "./renamed.js";',
    "renamed.ts": 'export { name as template } from "./legacy.cjs";',
    "legacy.cjs": 'module.exports = { name: require("./names.json").reset };',
    "names.json": { reset: "password-reset" },
  };
  expect(possibleValues('import { template } from "./barrel"; const result = template;', files)).toEqual([
    "password-reset",
  ]);
});
