import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { simpleParser } from "mailparser";
import { expect, test } from "vitest";
import { reportText } from "../../actions/explore/migrate-report.js";
import { replacements } from "../../core/migrate/call-sites.js";
import { compile, run } from "../support/app.js";
import { cli, tempDir, writeFiles } from "../support/cli.js";
import { OWN_MODULES } from "../templates/support.js";
import { migrate } from "./support.js";

const INVITE = `<html><body><!--[if mso]><table><tr><td><![endif]-->
<p>Join {{team}}</p>{{#each perks}}<li>{{this}}</li>{{/each}}<a href="{{joinUrl}}">Join</a></body></html>`;

const IMPORT = 'import { sendEmail } from "./lib/email.js";';
const plainFile = () => ({ sender: "sendEmail", import: IMPORT, notes: [] });

const OLD_SENDER = `import { readFileSync } from "node:fs";
import Handlebars from "handlebars";
import nodemailer from "nodemailer";

const transport = nodemailer.createTransport({ host: process.env.SMTP_HOST });
export async function invite(user, team) {
  const template = Handlebars.compile(readFileSync("mail/invite.hbs", "utf8"));
  const html = template({ team: team.name, perks: ["Tea"], joinUrl: team.url, unused: 1 });
  await transport.sendMail({ to: user.email, subject: "You are invited", html });
}
`;

test.each([
  ["TypeScript", "ts"],
  ["JavaScript", "js"],
])("in a %s app, the report's sendEmail line sends the migrated mail", async (_, ending) => {
  const compilerOptions = {
    module: "NodeNext",
    target: "ES2022",
    strict: true,
    rootDir: "src",
    outDir: "dist",
    types: ["node"],
  };
  const root = tempDir({
    "package.json": { name: "acme", type: "module", dependencies: { nodemailer: "*", handlebars: "*" } },
    ...(ending === "ts" ? { "tsconfig.json": { compilerOptions } } : {}),
    "mail/invite.hbs": INVITE,
    [`src/main.${ending}`]: OLD_SENDER,
  });
  symlinkSync(OWN_MODULES, join(root, "node_modules"), "junction");
  const { json } = await migrate(root);
  expect(json.templates).toMatchObject([{ name: "invite", status: "proven" }]);
  const replacement =
    'await sendEmail({ to: user.email, template: "invite", props: { team: team.name, perks: ["Tea"], joinUrl: team.url }, subject: "You are invited" });';
  expect(json.callSites).toMatchObject([{ file: `src/main.${ending}`, replacement, missing: [] }]);

  for (const args of [
    ["init", "--provider", "nodemailer", "--from", "hi@acme.example"],
    ["send", "--delay", "cron"],
  ]) {
    const { code, stderr } = await cli(root, [...args, "--no-install"]);
    expect(code, stderr).toBe(0);
  }
  writeFiles(root, {
    [`src/main.${ending}`]: `${json.callSites[0].import}
const [user, team] = [{ email: "ada@example.com" }, { name: "R&D <3", url: "https://acme.example/j?a=1&b=2" }];
${replacement}\n`,
  });
  if (ending === "ts") expect(await compile(root)).toBe("");
  await run(root, "node", [ending === "ts" ? "dist/main.js" : "src/main.js"]);

  const outbox = join(root, ".email/outbox");
  const mails = await Promise.all(
    readdirSync(outbox).map((file) => simpleParser(readFileSync(join(outbox, file)))),
  );
  expect(mails).toMatchObject([{ subject: "You are invited", to: { text: "ada@example.com" } }]);
  for (const part of ["R&amp;D &lt;3", "<!--[if mso]><table>", "<li>Tea</li>"])
    expect(mails[0].html).toContain(part);
  expect(mails[0].text).toContain("https://acme.example/j?a=1&b=2");
});

test.each([
  ["data in a variable is passed on", "context", "context", []],
  ["a spread is passed on", "{\n  ...base,\n  url,\n}", "{ ...base, url }", []],
  ["a required prop that the call lacks is named", "{ url: link, // why\n}", "{ url: link, name }", ["name"]],
  [
    "data that wasn't traced leaves every prop to fill in",
    undefined,
    '{ name, url, "a-b": aB }',
    ["name", "url", "a-b"],
  ],
])("%s", (_, data, props, missing) => {
  const migration = {
    file: "a.hbs",
    name: "a",
    status: "proven",
    subject: "Hi",
    props: ["name", "url", "a-b"],
    required: ["name", "url"],
  };
  const calls = [
    { file: "main.ts", line: 3, templateFile: "a.hbs", to: "to", data },
    { file: "main.ts", line: 9, templateFile: "other.hbs" },
  ];
  const replacement = `await sendEmail({ to, template: "a", props: ${props} });`;
  expect(replacements(calls, [migration], plainFile)).toEqual([
    {
      file: "main.ts",
      line: 3,
      template: "a",
      replacement,
      import: IMPORT,
      notes: [],
      missing,
      proven: true,
      choices: 1,
    },
  ]);
});

test("a call that chooses among templates, lacks a subject or sends an unproven one says so", () => {
  const migrations = [
    { file: "en.hbs", name: "en", status: "proven", subject: "Hi", props: [], required: [] },
    { file: "fr.hbs", name: "fr", status: "unproven", props: [], required: [] },
  ];
  const calls = migrations.map(({ file }) => ({
    file: "main.ts",
    line: 3,
    templateFile: file,
    to: "address",
  }));
  const choice = "one of 2 that this call chooses among: keep the choice";
  expect(
    reportText([], [], replacements(calls, migrations, plainFile))
      .split("\n")
      .slice(-6),
  ).toEqual([
    `- main.ts:3 (${choice})`,
    `  ${IMPORT}`,
    '  await sendEmail({ to: address, template: "en", props: {} });',
    `- main.ts:3 (not proven: don't apply it yet; ${choice}; find a value for subject)`,
    `  ${IMPORT}`,
    '  await sendEmail({ to: address, template: "fr", props: {}, subject });',
  ]);
});

test("an object in the template's path isn't taken for its data", async () => {
  const root = tempDir({
    "package.json": { dependencies: { nodemailer: "*" } },
    "mail/invite.hbs": "<p>Join {{team}}</p>",
    "main.js": `import { join } from "node:path";
import nodemailer from "nodemailer";
import { render, setting } from "some-library";
const send = ({ templatePath, context, ...mail }) =>
  nodemailer.createTransport({}).sendMail({ ...mail, html: render(templatePath, context) });
export function invite(to, name) {
  const root = "root";
  send({ to, subject: "Hi", templatePath: join(setting(root, { infer: true }), "mail", "invite.hbs"), context: { team: name } });
}`,
  });
  const { json } = await migrate(root, "mail/invite.hbs");
  expect(json.callSites).toMatchObject([
    { replacement: expect.stringContaining("props: { team: name }"), missing: [] },
  ]);
});
