import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../core/package-root.js";
import { cli, snapshot, tempDir, writeFiles } from "../support/cli.js";
import { linkPackages, load, OWN_MODULES, react18Modules } from "./support.js";

const render = async (root, ...args) => (await cli(root, ["render", ...args, "--json"])).json;

/** Hooks fail where two copies of React meet. */
const WITH_HOOKS = `
  import { useState, version } from "react";
  import { Tailwind, Text } from "react-email";
  import { Badge } from "badge";
  export default () => <Tailwind><Text className="p-1">React {useState(version)[0].slice(0, 2)} <Badge /></Text></Tailwind>;`;
const BADGE = {
  "node_modules/badge/package.json": { name: "badge" },
  "node_modules/badge/index.js": 'exports.Badge = () => require("react").useState("badge")[0];',
};

test.each([
  ["nothing", [], "19"],
  ["React 18 and no components", ["react", "react-dom"], "18"],
  ["React 18 and no react-dom", ["react"], "19"],
  ["components and no React", ["react-email", "@react-email/render"], "19"],
])("a host with %s renders on one React", async (_, packages, version) => {
  const root = tempDir({ "emails/a.tsx": WITH_HOOKS, ...BADGE });
  linkPackages(root, react18Modules(), packages);
  expect(await render(root, "a")).toMatchObject({ ok: true, text: `React ${version} badge` });
});

test("a bare folder renders with --template-dir, and nothing is written", async () => {
  const root = tempDir({
    "mail/auth/reset.jsx": `export const subject = "For {{who}}";
      export default function Reset({ who }) { return <p>Hi {who}</p>; }
      Reset.PreviewProps = { who: "Ada" };`,
  });
  const before = snapshot(root);
  const args = ["auth/reset", "--template-dir", "mail"];
  expect(await render(root, ...args)).toMatchObject({ subject: "For Ada", text: "Hi Ada" });
  expect(await render(root, ...args, "--props", '{"who":"Bo"}')).toMatchObject({
    subject: "For Bo",
    text: "Hi Bo",
  });
  expect((await render(root, ...args, "--props", "{}")).error).toMatchObject({
    code: "missing_props",
    missing: ["who"],
  });
  expect(
    (await cli(root, ["render", "mail/auth/reset.jsx", "--template-dir", "mail", "--part", "text"])).stdout,
  ).toBe("Hi Ada\n");
  expect(snapshot(root)).toEqual(before);
});

test("follows paths behind references, and ignores JSX settings for another library", async () => {
  const root = tempDir({
    "tsconfig.json": {
      files: [],
      references: [{ path: "./tsconfig.app.json" }],
      compilerOptions: { jsx: "preserve", jsxImportSource: "vue" },
    },
    "tsconfig.app.json":
      '{ // the app\n "compilerOptions": { "paths": { "~/*": ["./src/*"] } }, "include": ["src"] }',
    "src/word.ts": 'export const word: string = "aliased";',
    "emails/a.tsx": 'import { word } from "~/word.js";\nexport default () => <p>{word}</p>;',
  });
  expect(await render(root, "a")).toMatchObject({ text: "aliased" });
});

test("a template may use what an app's server code does", async () => {
  const root = tempDir({
    "package.json": { type: "module" },
    ".env": "SITE=from-env",
    "lib/note.txt": "from-disk",
    "lib/data.json": { word: "from-json" },
    "lib/style.css": "@tailwind base;",
    "lib/note.ts": `import { readFile } from "node:fs/promises";
      export const note = await readFile(new URL("note.txt", import.meta.url), "utf8");`,
    "node_modules/old/index.js": 'module.exports = require("path").basename(__dirname);',
    "emails/a.tsx": `import "server-only";
      import "../lib/style.css";
      import old from "old";
      import React, { memo } from "react";
      import data from "../lib/data.json";
      import { note } from "../lib/note";
      export default memo(() => React.createElement("p", null, [process.env.SITE, note, data.word, old].join(" ")));`,
  });
  linkPackages(root, OWN_MODULES);
  expect(await render(root, "a")).toMatchObject({ text: "from-env from-disk from-json old" });
});

test.each([
  [
    "a missing import",
    '\nimport x from "nowhere";\nexport default () => x;',
    { file: "emails/a.tsx", line: 2 },
  ],
  [
    "a missing component",
    '\n\nimport { Buton } from "react-email";\nexport default () => <Buton />;',
    { line: 3 },
  ],
  [
    "a throw on load",
    'export default () => null;\n\nthrow new Error("boom");',
    { line: 3, message: "emails/a.tsx:3: boom" },
  ],
  [
    "a throw in render",
    "export default ({ a = {} }) => (\n  <p>{a.b.c}</p>\n);",
    { code: "render_failed", line: 2 },
  ],
  [
    "a throw in an import",
    'import { Part } from "./_my part";\nexport default () => <Part />;',
    { file: "emails/_my part.tsx", line: 2 },
  ],
  [
    "no default export",
    "export const A = () => null;",
    { message: "emails/a.tsx has no component as its default export." },
  ],
  [
    "text that isn't UTF-8",
    Buffer.from("\nexport default () => <p>é</p>;", "latin1"),
    { code: "bad_encoding" },
  ],
])("%s gives its own error", async (_, source, error) => {
  const root = tempDir({
    "emails/a.tsx": source,
    "emails/_my part.tsx": 'export function Part() {\n  throw new Error("boom");\n}',
  });
  expect((await render(root, "a")).error).toMatchObject(error);
});

test("a wrong call names the way out", async () => {
  const root = tempDir({
    "emails/welcome.tsx": "export default () => null;",
    "outside.tsx": "export default () => null;",
  });
  expect((await render(root, "welcom")).error.hint).toContain('Did you mean "welcome"?');
  expect((await render(root, "../outside")).error.code).toBe("unknown_template");
  expect((await render(root)).error.questions).toMatchObject([{ flag: "NAME", choices: ["welcome"] }]);
  expect((await render(root, "welcome", "--props", "[]")).error.code).toBe("usage");
  expect((await render(root, "welcome", "--props", "{a:1}")).error.message).toContain("line 1, column 2");
  expect((await render(root, "welcome", "--template-dir", "none")).error.code).toBe("no_folder");
});

test("a second load sees an edit", async () => {
  const root = tempDir({ "emails/a.tsx": 'export const subject = "One";\nexport default () => null;' });
  expect((await load(root, "a")).subject).toBe("One");
  writeFiles(root, {
    "emails/a.tsx": 'export const subject = "Two";\nexport default (_: { url: string }) => null;',
  });
  expect(await load(root, "a")).toMatchObject({ subject: "Two", required: ["url"], previewProps: {} });
});

test("what a template prints stays out of the JSON reply", () => {
  const root = tempDir({
    "emails/a.tsx": `console.log("on load");
      export default () => {
        process.stdout.write("direct");
        globalThis.console.log("global");
        setTimeout(() => console.log("later"));
        return <p>Hi</p>;
      };`,
  });
  const args = ["--import", "tsx", join(packageRoot, "skill/cli.ts"), "render", "a", "--json", "--cwd", root];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: packageRoot, encoding: "utf8" });
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, text: "Hi" });
  expect(stderr).toMatch(/on load\ndirectglobal/);
});
