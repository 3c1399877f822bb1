// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the templates hold such text
import { expect, test } from "vitest";
import { initialisedHost, read, snapshot, tempDir, writeFiles } from "../support/cli.js";
import { compileTemplates } from "../templates/support.js";
import { appWith, migrate, migrateOne, rendered } from "./support.js";

const HELLO = { "mail/hello.hbs": "<p>Hi {{name}}</p>" };

test("a dry run and a second run write nothing, and an edited component is kept", async () => {
  const root = appWith(HELLO);
  const before = snapshot(root);
  expect((await migrate(root, "mail/hello.hbs", "--dry-run")).json.proven).toBe(1);
  expect(snapshot(root)).toEqual(before);
  await migrate(root, "mail/hello.hbs");
  const once = snapshot(root);
  expect((await migrate(root, "mail/hello.hbs")).code).toBe(0);
  expect(snapshot(root)).toEqual(once);

  const edited = read(root, "emails/hello.tsx").replace("Hi", "Hello");
  writeFiles(root, { "emails/hello.tsx": edited });
  const { code, json } = await migrate(root, "mail/hello.hbs");
  expect([code, json.error.code]).toEqual([1, "conflict"]);
  expect(read(root, "emails/hello.tsx")).toBe(edited);
});

test("a component of the app's own with the same name is kept, even with --force", async () => {
  const mine = "export default () => <p>Mine</p>;\n";
  const { root, output } = await migrateOne({ ...HELLO, "emails/hello.tsx": mine }, "--force");
  expect([output, read(root, "emails/hello.tsx")]).toEqual(["emails/hello-migrated.tsx", mine]);
});

const SHARING = {
  "mail/partials/badge.hbs": "<b>{{label}}</b>",
  "mail/one.hbs": "{{> badge label=name}}",
  "mail/two.hbs": "{{> badge label=3}}{{#if note}}x{{/if}}{{> badge label=note}}",
  "mail/three.hbs": "<p>{{> badge label=title}}</p>",
};

test.each([
  ["before Init", appWith],
  ["after Init", initialisedHost],
])("templates that share a partial can be migrated one at a time, %s", async (_, make) => {
  const root = await make(SHARING);
  for (const name of ["one", "two", "three"]) {
    const { json } = await migrate(root, `mail/${name}.hbs`);
    expect(json, JSON.stringify(json.error)).toMatchObject({ ok: true, proven: 1 });
  }
  expect(read(root, "emails/_shared/Badge.tsx")).toContain("label?: string | number");
  expect(compileTemplates(root)).toBe("");
});

test("a shared part that was edited is never replaced for a later template", async () => {
  const root = appWith(SHARING);
  await migrate(root, "mail/one.hbs");
  writeFiles(root, { "emails/_shared/Badge.tsx": `${read(root, "emails/_shared/Badge.tsx")}// Mine\n` });
  const before = snapshot(root);
  expect((await migrate(root, "mail/two.hbs")).json.error.code).toBe("conflict");
  expect(snapshot(root)).toEqual(before);
});

test("namesakes are told apart by their folders, and keep their names in a later run", async () => {
  const names = {
    "mail/en/hi.hbs": "hi-en",
    "mail/pt-BR/hi.hbs": "hi-pt-BR",
    "mail/paid/content.html": "paid",
    "mail/user/invite.hbs": "invite",
    "mail/admin/invite.hbs": "admin-invite",
  };
  const files = Object.keys(names);
  const root = appWith(Object.fromEntries(files.map((file) => [file, "<p>Hi</p>"])));
  for (const order of [files, files.toReversed()]) {
    const { json } = await migrate(root, ...order);
    expect(Object.fromEntries(json.templates.map(({ file, name }) => [file, name]))).toEqual(names);
  }
});

test.each([
  [["mail/nope.hbs"], "not_found"],
  [["mail"], "not_found"],
  [["package.json"], "unknown_engine"],
  [["mail/hello.hbs", "--layout", "mail/hello.hbs"], "not_a_layout"],
])("%j is refused with %s, and nothing is written", async (args, error) => {
  const root = appWith(HELLO);
  const before = snapshot(root);
  const { code, json } = await migrate(root, ...args);
  expect([code, json.error.code]).toEqual([1, error]);
  expect(snapshot(root)).toEqual(before);
});

test("a file that can't be read fails alone, with its cause", async () => {
  const doubling = Array.from({ length: 19 }, (_, at) => [
    `mail/partials/p${at}.hbs`,
    `{{> p${at + 1}}}`.repeat(3),
  ]);
  const bad = {
    "mail/open.hbs": ["{{#if a}}<p>", /Parse error on line 1/],
    "mail/open.ejs": ["<% if (a) { %><p>", /./],
    "mail/indent.pug": ["p\n    b\n  i(", /./],
    "mail/liquid.html": ["<p>{% if a %}A{% endif %}</p>", /Liquid/],
    "mail/latin.hbs": [Buffer.from("<p>Grüße</p>", "latin1"), /not UTF-8/],
    "mail/empty.hbs": [" \n", /empty/],
    "mail/huge.html": [`<p>${"x".repeat(500_000)}</p>`, /500,000 characters/],
    "mail/deep.html": ["<div>".repeat(20_000), /nested/],
    "mail/piece.hbs": ["<mj-text>Hi</mj-text>", /piece of MJML/],
    "mail/vast.hbs": ["{{> p0}}", /too many/],
  };
  const files = Object.fromEntries(Object.entries(bad).map(([file, [text]]) => [file, text]));
  const root = appWith({ ...files, ...Object.fromEntries(doubling), "mail/partials/p19.hbs": "x", ...HELLO });
  const { code, json } = await migrate(root, ...Object.keys(bad), "mail/hello.hbs");
  expect(json.templates.map(({ file, status, reason }) => [file, status, reason])).toEqual([
    ...Object.entries(bad).map(([file, [, why]]) => [file, "failed", expect.stringMatching(why)]),
    ["mail/hello.hbs", "proven", undefined],
  ]);
  expect(code).toBe(0);
  expect(Object.keys(snapshot(root)).filter((path) => /^emails./.test(path))).toHaveLength(1);

  const alone = await migrate(root, "mail/open.hbs");
  expect([alone.code, alone.json.error.code]).toEqual([1, "not_migrated"]);
});

test("an app with nothing to migrate is told so", async () => {
  const root = tempDir({ "package.json": {} });
  expect((await migrate(root)).json).toMatchObject({ ok: true, total: 0 });
  expect(Object.keys(snapshot(root))).toEqual(["package.json"]);
});

test("a file saved on Windows as UTF-16 gives the same component", async () => {
  const text = "<p>Grüße,\n{{name}}</p>\n";
  const plain = await migrateOne({ "mail/hi.hbs": text });
  const windows = await migrateOne({
    "mail/hi.hbs": Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  });
  expect(windows.status).toBe("proven");
  expect(read(windows.root, windows.output)).toBe(read(plain.root, plain.output));
});

test("text that looks like code stays text, and names that JavaScript keeps are still props", async () => {
  const code = "`${boom()}` */ {boom()} \\u0041 // \"'";
  const { root, output, status } = await migrateOne({
    "mail/1 odd name.hbs": `<!-- ${code} --><style>p::after{content:"\${boom()}\`"}</style><p title="\`\${boom()}\\">${code} {{class}} {{[a-b]}} {{Html}}</p>`,
  });
  expect([status, output]).toEqual(["proven", "emails/1-odd-name.tsx"]);
  const { text } = await rendered(root, output, { class: "A", "a-b": "B", Html: "C" });
  expect(text).toContain(`${code} A B C`);
  expect(compileTemplates(root)).toBe("");
});
