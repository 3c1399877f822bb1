import { readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { Script } from "node:vm";
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { cli, read, snapshot, tempDir } from "../../../../tests/support/cli.js";
import { packageRoot } from "../../../package-root.js";
import { requiredProps } from "../../../templates/props.js";
import { detectHost } from "../../detect/index.js";
import { toCommonJs } from "./common-js.js";
import { toJavaScript } from "./index.js";
import { stripTypes } from "./strip-types.js";

const folder = join(packageRoot, "scaffolds");
const scaffolds = readdirSync(folder, { recursive: true })
  .filter((path) => /(?<!\.test|\.d)\.tsx?$/.test(path))
  .map((path) => ({ path, content: read(folder, path), policy: "generated" }));
const modules = scaffolds.filter(({ path }) => path.endsWith(".ts"));

/** Every comment line that isn't on or inside a type. */
function codeComments(path, text) {
  const comments = new Set();
  const visit = (node) => {
    const typeOnly =
      ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isTypeNode(node);
    if (typeOnly || ts.isJSDoc(node)) return;
    const children = node.getChildren();
    if (children.length === 0 || ts.isStatement(node)) {
      for (const { pos, end } of ts.getLeadingCommentRanges(text, node.pos) ?? []) {
        for (const line of text.slice(pos, end).split("\n")) comments.add(line.trim());
      }
    }
    children.forEach(visit);
  };
  visit(ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true));
  return [...comments].filter((line) => !line.startsWith("///"));
}

test("no scaffold loses a comment on its code", () => {
  const lost = modules.flatMap(({ path, content }) => {
    const code = stripTypes(content, path);
    return codeComments(path, content).flatMap((line) =>
      code === "" || code.includes(line) ? [] : `${path}: ${line}`,
    );
  });
  expect(lost).toEqual([]);
});

test("every scaffold that plain Node may run is valid CommonJS, with no import cycle", () => {
  const imports = new Map();
  for (const { path, content } of modules.filter(
    ({ path }) => !/next-|from-bundle|^app\/cloudflare/.test(path),
  )) {
    const code = toCommonJs(stripTypes(content, path));
    expect(() => new Script(code), path).not.toThrow();
    const required = [...code.matchAll(/^const .*require\("(\.[^"]+)\.js"\)/gm)];
    imports.set(
      path,
      required.map(([, name]) => posix.join(posix.dirname(path), `${name}.ts`)),
    );
  }
  const cleared = new Set();
  const visit = (path, trail) => {
    expect(trail).not.toContain(path);
    if (!cleared.has(path)) for (const next of imports.get(path) ?? []) visit(next, [...trail, path]);
    cleared.add(path);
  };
  for (const path of imports.keys()) visit(path, []);
});

test("blank lines inside a string stay as they are", () => {
  expect(stripTypes("export const a: string = `x\n\n  \ny`;\n", "a.ts")).toBe(
    "export const a = `x\n\n  \ny`;\n",
  );
});

test("each kind needs the same props in JavaScript as in TypeScript", async () => {
  const root = tempDir({ "package.json": {} });
  const kinds = scaffolds.filter(
    ({ path, content }) => path.endsWith("x") && content.includes("PreviewProps"),
  );
  const required = (files) => {
    const pending = new Map(files.map(({ path, content }) => [join(root, path), content]));
    return [...requiredProps([...pending.keys()], pending).values()];
  };
  const typed = required(kinds);
  expect(typed.flat()).toContain("resetUrl");
  expect(required(await toJavaScript(detectHost(root), kinds))).toEqual(typed);
});

test("a JavaScript host gets .jsx from every action, and nothing of TypeScript", async () => {
  const root = tempDir({ "package.json": { name: "acme" } });
  const run = async (args, input) =>
    (await cli(root, [...args, "--yes", "--no-install", "--json"], { input })).json;
  await run(["init"]);
  await run(["automation", "add", "--preset", "onboarding"]);
  const steps = [{ id: "s", type: "send", template: "later" }];
  await run(
    ["automation", "add", "--file", "-"],
    JSON.stringify({ id: "a", trigger: { type: "manual" }, steps }),
  );
  expect(await run(["template", "later", "--props", "link:url"])).toMatchObject({ file: "emails/later.jsx" });
  expect(read(root, "utils/email/registry.js")).toContain(
    'loadTemplate("emails/later.jsx"), required: ["link"]',
  );
  expect(Object.keys(snapshot(root)).filter((path) => /\.tsx?$|tsconfig/.test(path))).toEqual([]);
  expect(read(root, "package.json")).not.toMatch(/@types|typescript|tsx/);
  expect((await run(["upgrade"])).changes).toEqual([]);
});

test.each([
  [
    "javascript",
    { "package.json": { devDependencies: { typescript: "5" } }, "index.js": "", "vite.config.ts": "" },
  ],
  ["typescript", { "package.json": { devDependencies: { tsx: "4" } }, "src/index.ts": "" }],
  [
    "javascript",
    { "package.json": {}, "tsconfig.json": { compilerOptions: { checkJs: true, noEmit: true } }, "a.js": "" },
  ],
  ["typescript", { "package.json": {}, "tsconfig.json": { compilerOptions: { allowJs: true } }, "a.js": "" }],
])("it is %s for %j", (language, files) => {
  expect(detectHost(tempDir(files)).language).toBe(language);
});
