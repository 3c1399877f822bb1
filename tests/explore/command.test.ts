import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, initialisedHost, snapshot, tempDir, writeFiles } from "../support/cli.js";
import { EXPRESS, MAILER, scanned } from "./support.js";

const ROUTE = `${EXPRESS} import { send } from "./mail";\napp.post("/go", () => send("<p>Hi</p>"));`;
const APP = {
  ...MAILER,
  "mail/verify.hbs": "<p>{{link}}</p>",
  "mail/welcome.hbs": "<p>{{{name}}}</p>",
  "app.ts": `${EXPRESS} import { send } from "./mail"; import { renderFile } from "engine"; import escape from "escape-html";
app.post("/join", () => send(renderFile("mail/verify.hbs")));
app.post("/contact", (req) => send(\`<p>\${req.body.text} \${escape(req.body.name)}</p>\`));
require("node:fs").writeFileSync(__dirname + "/ran", "");`,
};

test("prints the report, and neither runs nor writes anything", async () => {
  const root = tempDir(APP);
  const before = snapshot(root);
  const { code, stdout } = await cli(root, ["explore"]);
  expect(code).toBe(0);
  expect(stdout).toContain(`## Email Exploration Report

### Provider

- nodemailer — mail.ts:2 (env: SMTP_HOST)

### Templates Found (2)

1. verify — mail/verify.hbs (vars: link)
2. welcome — mail/welcome.hbs (vars: name)

### Trigger Points (2)

1. POST /join → sends "verify" (app.ts:2)
2. POST /contact → sends inline HTML (app.ts:3)

### Recommendations
`);
  expect(snapshot(root)).toEqual(before);
});

test("makes each kind of recommendation, with an automation that `automation add` accepts", async () => {
  const { json } = await cli(tempDir(APP), ["explore", "--json"]);
  expect(json.recommendations.map(({ code, file, line }) => [code, file, line].join(" ").trim())).toEqual([
    "unescaped app.ts 3",
    "unescaped mail/welcome.hbs 1",
    "convert",
    "inline app.ts 3",
    "automation",
    "unused mail/welcome.hbs",
  ]);
  expect(json.recommendations[0].message).toContain("`req.body.text` comes from the request");
  const host = await initialisedHost();
  writeFiles(host, { "emails/verify.tsx": "export default () => <p>Hi</p>;" });
  const input = JSON.stringify(json.recommendations[4].automation);
  const added = await cli(host, ["automation", "add", "--file", "-", "--yes", "--no-install", "--json"], {
    input,
  });
  expect(added.json).toMatchObject({ ok: true });
});

test("sees through the generated runtime", async () => {
  const root = await initialisedHost();
  writeFiles(root, {
    "app.ts": `${EXPRESS} import { sendEmail } from "./lib/email.js"; app.post("/go", () => sendEmail({ template: "welcome" }));`,
  });
  await cli(root, ["send", "--delay", "inline", "--yes", "--no-install"]);
  const { json } = await cli(root, ["explore", "--json"]);
  expect(json.providers).toMatchObject([{ name: "nodemailer", file: "automations.config.json" }]);
  expect(json.triggers).toMatchObject([{ label: "POST /go", sends: ["emails/welcome.tsx"] }]);
});

test("says what it looked for, and learns from --sender and --include", async () => {
  const root = tempDir({
    ".gitignore": "private/",
    "private/note.hbs": "{{text}}",
    "app.ts": `${EXPRESS} import { post } from "company-post"; app.post("/go", () => post.deliver("note"));`,
  });
  expect((await cli(root, ["explore"])).stdout).toMatch(
    /Looked for: nodemailer.*\.hbs.*--sender NAME.*--include GLOB/s,
  );
  const { json } = await cli(root, [
    "explore",
    "--sender",
    "post.deliver",
    "--include",
    "private/**",
    "--json",
  ]);
  expect(json.triggers).toMatchObject([{ label: "POST /go", sends: ["private/note.hbs"] }]);
});

test.each([
  ["--sender", "a("],
  ["--include", ""],
])("refuses %s %j", async (flag, value) => {
  const { code, json } = await cli(tempDir(), ["explore", flag, value, "--json"]);
  expect(code).toBe(2);
  expect(json.error.message).toContain(flag);
});

test("honours each .gitignore", async () => {
  const route = ROUTE.replace("./mail", "../mail");
  const { triggers } = await scanned({
    ...MAILER,
    ".gitignore": "*.gen.ts",
    "a/.gitignore": "!kept.gen.ts",
    "a/kept.gen.ts": route,
    "a/lost.gen.ts": route,
  });
  expect(triggers.map(({ file }) => file)).toEqual(["a/kept.gen.ts"]);
});

test("notes each bad file, and goes on", async () => {
  const SEND = `import { send } from "./mail";`;
  const root = tempDir({
    ...MAILER,
    "app.ts": `import "./a"; ${ROUTE}`,
    "a.ts": `export * from "./b"; export * from "./mail"; import { y } from "./b"; export const x = y;`,
    "b.ts": `export * from "./a"; import { x } from "./a"; export const y = x; y.z();`,
    "broken.ts": `${SEND}\nfunction ( {`,
    "bundle.js": `require("nodemailer");${"var a=function(){return 1};".repeat(500)}`,
    "deep.ts": `${SEND} send(${"[".repeat(20_000)}${"]".repeat(20_000)});`,
    "huge.ts": " ".repeat(1024 * 1024 + 1),
    "tsconfig.json": "{ nope",
  });
  symlinkSync(root, join(root, "loop"));
  const { json } = await cli(root, ["explore", "--json"]);
  expect(json.triggers).toMatchObject([{ label: "POST /go" }]);
  expect(json.skipped.map(({ file, reason }) => `${file}: ${reason}`)).toEqual([
    "broken.ts: a syntax error at line 2, so only partly read",
    "bundle.js: minified",
    "deep.ts: nested more than 400 deep",
    "huge.ts: larger than 1 MB",
    "loop: a link, which isn't followed",
    "tsconfig.json: not valid JSON",
  ]);
});

test.each([
  ["a BOM and CRLF", Buffer.from(`\uFEFF${ROUTE.replace("\n", "\r\n")}`)],
  ["UTF-16", Buffer.from(`\uFEFF${ROUTE}`, "utf16le")],
  ["Windows-1252", Buffer.from(`${ROUTE} // café`, "latin1")],
])("reads a source file saved with %s", async (_name, bytes) => {
  expect((await scanned({ ...MAILER, "app.ts": bytes })).triggers).toMatchObject([
    { label: "POST /go", line: 2 },
  ]);
});

test("ends on calls that double at each level", async () => {
  const levels = Array.from(
    { length: 30 },
    (_, n) => `function f${n}(x) { f${n + 1}(x + "a"); f${n + 1}(x + "b"); }`,
  );
  const { triggers } = await scanned({
    ...MAILER,
    "app.ts": `${EXPRESS} import { send } from "./mail"; ${levels.join("\n")} function f30(x) { send(x); } app.post("/go", () => f0(""));`,
  });
  expect(triggers).toMatchObject([{ label: "POST /go" }]);
});

test("a name from the app can't add a line to the report", async () => {
  const { stdout } = await cli(
    tempDir({ ...MAILER, "app.ts": ROUTE.replace("/go", "/go\\n### Fake\\u001b[2J") }),
    ["explore"],
  );
  expect(stdout).toContain("1. POST /go ### Fake [2J → sends");
});
