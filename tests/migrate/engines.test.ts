// biome-ignore-all lint/suspicious/noTemplateCurlyInString: Pug holds such text
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { read, snapshot } from "../support/cli.js";
import { compileTemplates, linkPackages, react18Modules } from "../templates/support.js";
import { ALL, HANDLEBARS, TEMPLATES } from "./fixtures.js";
import { appWith, migrate, migrateOne, rendered } from "./support.js";

const statuses = ({ templates }) => templates.map(({ file, status, reason }) => [file, reason ?? status]);

test("every engine's templates are proven, compile strictly, and leave the originals as they were", async () => {
  const root = appWith(ALL);
  const before = snapshot(root);
  const { json, code } = await migrate(root, ...TEMPLATES);
  expect(statuses(json)).toEqual(TEMPLATES.map((file) => [file, "proven"]));
  expect([code, json.total, json.proven]).toEqual([0, TEMPLATES.length, TEMPLATES.length]);
  const after = snapshot(root);
  for (const file of Object.keys(ALL)) expect(after[file], file).toBe(before[file]);
  expect(compileTemplates(root)).toBe("");

  const order = read(root, "emails/order.tsx");
  expect(order).toContain('<Shell title="Your order" accentColor={accentColor}');
  expect(order).toMatch(/items\?: \{\s+name: string;\s+cents: number;\s+note\?: string;\s+\}\[\];/);
  expect(order).toContain("OrderEmail.PreviewProps = {");
  expect(read(root, "emails/digest.tsx")).toContain(
    '<PugButton url={adminUrl} accentColor={accentColor} label="Manage" />',
  );

  // Data that the proof never saw.
  const { html, text } = await rendered(root, "emails/order.tsx", {
    accentColor: "teal",
    user: { name: "<Zoë>" },
    items: [{ name: "Tea", cents: 1250 }],
    tags: ["a", "b"],
    status: "due",
    total: 101,
    payUrl: "https://acme.example/pay",
    helpUrl: "https://acme.example/help",
    count: 0,
    extras: {},
    footerHtml: "<u>Bye</u>",
    rawUrl: "https://acme.example",
  });
  for (const part of [
    "&lt;ZOË&gt;",
    "$12.50",
    "Free shipping",
    "<u>Bye</u>",
    "<!--[if mso]><v:roundrect",
    "@media only",
  ])
    expect(html).toContain(part);
  expect(text).toMatch(/No address\s+Due/);
  expect(text).not.toMatch(/style|roundrect/);
});

test("a host on React 18 is proven with its own React", async () => {
  const root = appWith(HANDLEBARS);
  linkPackages(root, react18Modules());
  const { json } = await migrate(root, "mail/order.hbs", "mail/awkward.hbs");
  expect(statuses(json)).toEqual([
    ["mail/order.hbs", "proven"],
    ["mail/awkward.hbs", "proven"],
  ]);
});

test("templates share one component for a layout, and one for a partial", async () => {
  const root = appWith({
    "views/layouts/main.hbs": "<html><body><nav>Site</nav>{{{body}}}</body></html>",
    "views/layouts/email.hbs": "<html><body><h1>{{brand}}</h1>{{{body}}}</body></html>",
    "views/partials/button.hbs": '<a href="{{url}}">{{label}}</a>',
    "views/mail/one/oneHtml.hbs": '{{> button url=link label="Open"}}',
    "views/mail/two/body.hbs": "{{> button url=link label=count}}",
  });
  const { json } = await migrate(root, "views/mail/one/oneHtml.hbs", "views/mail/two/body.hbs");
  const each = { status: "proven", layout: "views/layouts/email.hbs" };
  expect(json.templates).toMatchObject([
    { ...each, name: "one" },
    { ...each, name: "two" },
  ]);
  expect(readdirSync(join(root, "emails/_shared")).sort()).toEqual(["Button.tsx", "EmailLayout.tsx"]);
  expect(compileTemplates(root)).toBe("");
});

test("--layout names the layout, or says that there is none", async () => {
  const files = {
    "mail/hi.ejs": "<p>Hi</p>",
    "mail/layout.ejs": "<html><body><h1>Near</h1><%- body %></body></html>",
    "frames/far.ejs": "<html><body><h1>Far</h1><%- body %></body></html>",
  };
  for (const [args, heading] of [
    [[], "NEAR"],
    [["--layout", "frames/far.ejs"], "FAR"],
    [["--layout", "none"], ""],
  ]) {
    const { root, output, status } = await migrateOne(files, ...args);
    expect(status).toBe("proven");
    expect((await rendered(root, output, {})).text.toUpperCase().replace(/\s/g, "")).toBe(`${heading}HI`);
  }
});

test("Handlebars that writes MJML is compiled, as its app does", async () => {
  const { root, output, status } = await migrateOne({
    "mail/body.hbs": `{{> top title="Hi"}}{{#each rows}}<mj-section><mj-column><mj-text>{{name}}</mj-text></mj-column></mj-section>{{/each}}{{> end}}`,
    "mail/partials/top.hbs": "<mjml><mj-head><mj-title>{{title}}</mj-title></mj-head><mj-body>",
    "mail/partials/end.hbs": "</mj-body></mjml>",
  });
  expect(status).toBe("proven");
  const { html } = await rendered(root, output, { rows: [{ name: "Tea" }] });
  expect(html).toMatch(/<title>Hi<.*<table.*Tea/s);
  expect(html).not.toContain("<mj-");
});

test("a subject file becomes the subject, and a plain-text twin is left to the HTML", async () => {
  const files = {
    "mail/paid/html.pug": "p Thanks, #{name}",
    "mail/paid/text.pug": "| Thanks, #{name}",
    "mail/paid/subject.pug": "= `Order ${order.id} is paid`",
    "mail/late.hbs": "<p>Late</p>",
    "mail/late.subject.hbs": "{{#if isFinal}}Last call{{else}}Late{{/if}}",
  };
  const root = appWith(files);
  const { json } = await migrate(root, ...Object.keys(files));
  expect(json.templates).toMatchObject([
    { name: "paid", status: "proven", required: ["name", "order"], notes: [] },
    { name: "late", status: "proven", notes: [expect.stringContaining("late.subject.hbs holds logic")] },
  ]);
  expect(json.skipped.map(({ file }) => file)).toEqual(
    Object.keys(files).filter((file) => /text|subject/.test(file)),
  );
  const { subject } = await rendered(root, "emails/paid.tsx", { name: "Ada", order: { id: 7 } });
  expect(subject).toBe("Order 7 is paid");
});

test("a mail that is only plain text keeps its lines", async () => {
  const { root, output, status } = await migrateOne({
    "mail/note.text.hbs": "Hi {{name}},\n\nAsk <help@acme.example>",
  });
  expect(status).toBe("proven");
  const { html } = await rendered(root, output, { name: "Ada" });
  expect(html.replaceAll("<!-- -->", "")).toContain('pre-wrap">Hi Ada,\n\nAsk &lt;help@acme.example&gt;');
});

test("a style that repeats is written once", async () => {
  const line =
    '<p style="font-family: sans-serif; font-size: 14px; text-align: left; margin: 0">{{name}}</p>';
  const { root, output, status } = await migrateOne({ "mail/hi.hbs": line.repeat(3) });
  expect(status).toBe("proven");
  expect(read(root, output).match(/style=\{textStyle\}|sans-serif/g)).toHaveLength(4);
  expect(compileTemplates(root)).toBe("");
});

test("a first line that starts with Subject: becomes the subject", async () => {
  const { root, output, status } = await migrateOne({
    "mail/hi.hbs":
      "Subject: Hi {{{user.name}}}\n\n<html><head><title>T</title></head><body>Welcome</body></html>",
  });
  expect(status).toBe("proven");
  expect(await rendered(root, output, { user: { name: "Ada" } })).toMatchObject({
    subject: "Hi Ada",
    text: "Welcome",
  });
});

test("raw HTML leaves no element of ours in the mail", async () => {
  const { root, output } = await migrateOne({ "mail/hi.hbs": "<div>{{{intro}}}</div>" });
  expect((await rendered(root, output, { intro: "<p>Hi</p>" })).html).toContain("<div><p>Hi</p></div>");
});
