import { join } from "node:path";
import { expect, test } from "vitest";
import { tempDir } from "../../tests/support/cli.js";
import { listTemplates } from "./list.js";
import { checkTemplateName } from "./name.js";

const MAIL = "export default function Mail() { return <p>Hi</p>; }";
const names = (files) => listTemplates(tempDir(files)).map(({ name }) => name);

test.each([
  ["a.tsx", MAIL],
  ["a.jsx", "const A = () => <p>It's here, see https://example.com/*</p>;\nexport default A;\n/* end */"],
  ["a.tsx", "const A: React.FC<{ run: () => void }> = () => <p />;\nexport { A as default };"],
  ["a.ts", 'export { default } from "./components/a";'],
  ["a.js", 'module.exports = () => React.createElement("p");'],
  ["a.tsx", Buffer.from(`\uFEFF${MAIL}\r\n`, "utf16le")],
  ["a.tsx", Buffer.from(`// café\n${MAIL}`, "latin1")],
])("%s holding %s is a template", (file, content) => {
  expect(names({ [file]: content })).toEqual(["a"]);
});

test.each([
  ["a.tsx", "export const A = () => <p />;\n// export default A;\n/*\nexport default A;\n*/"],
  ["a.tsx", 'export const sample = "export default A";\nexport const other = `\nexport default B`;'],
  ["a.tsx", 'export { default as A } from "./b";'],
  ["theme.tsx", "const theme: Theme = { color: 1 };\nexport default theme;"],
  ["theme.ts", "export default { color: 1 };"],
  ["format.ts", "export default function format(n: number) { return n.toFixed(2); }"],
  ...[
    "BaseLayout",
    "layout",
    "_draft",
    "_parts/a",
    "static/a",
    "components/a",
    "a.test",
    "a.stories",
    "node_modules/a",
  ].map((name) => [`${name}.tsx`, MAIL]),
])("%s holding %s is none", (file, content) => {
  expect(names({ [file]: content })).toEqual([]);
});

test("lists subfolders, pending files and placeholders, and a source once beside its build", () => {
  const root = tempDir({ "emails/auth/reset.tsx": MAIL, "emails/b.js": MAIL, "emails/b.tsx": MAIL });
  const dir = join(root, "emails");
  const pending = new Map([
    [join(dir, "a.tsx"), `export const placeholder = true;\n${MAIL}`],
    [join(root, "lib/other.tsx"), MAIL],
  ]);
  expect(listTemplates(dir, pending)).toEqual([
    { name: "a", file: join(dir, "a.tsx"), placeholder: true },
    { name: "auth/reset", file: join(dir, "auth/reset.tsx"), placeholder: false },
    { name: "b", file: join(dir, "b.tsx"), placeholder: false },
  ]);
  expect(listTemplates(join(root, "none"))).toEqual([]);
});

test.each([
  "",
  "../x",
  "a/../../x",
  "/etc/x",
  "..\\x",
  "C:x",
  "con",
  "auth/NUL",
  "lpt1.old",
  "a.",
  "a//b",
  "a\nb",
  "a#b",
  "_a",
  "BaseLayout",
  "components/a",
  "a.test",
  "x".repeat(101),
])("the name %j is refused", (name) => {
  expect(() => checkTemplateName(name)).toThrow(expect.objectContaining({ code: "invalid_name" }));
});

test("a name may not differ from another by letter case alone", () => {
  const dir = tempDir({ "Welcome.jsx": MAIL, "auth/reset.tsx": MAIL });
  expect(() => checkTemplateName("welcome", dir)).toThrow('from "Welcome"');
  expect(() => checkTemplateName("Auth/other", dir)).toThrow('from "auth"');
  expect(checkTemplateName("auth/reset.tsx", dir)).toBe("auth/reset");
});
