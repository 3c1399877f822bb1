import { expect, test } from "vitest";
import { cli, snapshot, tempDir, writeFiles } from "../support/cli.js";
import { appWith, migrate } from "./support.js";

const sending = (body) => `import ejs from "ejs";
import express from "express";
import nodemailer from "nodemailer";
express().post("/join", async (req) => nodemailer.createTransport({}).sendMail({ to: req.body.to, ${body} }));`;
const SENDS_WELCOME = sending('html: await ejs.renderFile("src/mail/welcome.ejs", { name: "Ada" })');
const WELCOME = { "src/mail/welcome.ejs": "<p>Hi <%= name %></p>", "main.js": SENDS_WELCOME };
const explored = async (root) => (await cli(root, ["explore", "--json"])).json;

test("another tool's source fails, with its syntax named", async () => {
  const foreign = {
    "matter.html": ["---\r\ntitle: Hi\r\n---\r\n<p>Hi</p>", "front matter"],
    "panini.hbs": ["---\nsubject: Hi\n---\n<p>{{name}}</p>", "front matter"],
    "extends.html": ['<extends src="main.html"><block name="a">Hi @{{name}}</block></extends>', "Maizzle"],
    "component.html": ["<x-main><p>Hi</p></x-main>", "Maizzle"],
    "tailwind.html": ["<style>@tailwind utilities;</style><p>Hi</p>", "Tailwind"],
    "inky.ejs": ["<% if (a) { %>A<% } else { %><container>B</container><% } %>", "Inky"],
    "php.html": ["<p><?= $name ?></p>", "PHP"],
    "razor.html": ["<p>Hi @Model.Name</p>", "Razor"],
    "go.html": ["<p>{{ .Name }}</p>", "Go's"],
    "thyme.html": ['<p th:text="name">Hi</p>', "Thymeleaf"],
    "velocity.html": ["#if ($a)\n<p>Hi</p>\n#end", "Velocity"],
    "smarty.html": ["<p>{$name}</p>", "Smarty"],
    "gulp.html": ["@@include('head.html')<p>Hi</p>", "an include"],
    "chimp.html": ["*|IF:NAME|*<p>Hi</p>*|END:IF|*", "own logic"],
  };
  const root = appWith(Object.fromEntries(Object.entries(foreign).map(([file, [text]]) => [file, text])));
  const before = snapshot(root);
  const { json } = await migrate(root, ...Object.keys(foreign));
  expect(json.templates.map(({ file, status, reason }) => [file, status, reason])).toEqual(
    Object.entries(foreign).map(([file, [, tool]]) => [file, "failed", expect.stringContaining(tool)]),
  );
  expect(snapshot(root)).toEqual(before);
});

test("a mail that only resembles another tool's source is proven", async () => {
  const text = `<style>@media (max-width:600px){p{margin:0}}</style><p>---</p><blockquote>@{{handle}} paid \${{price}}
until {{end}}. Write to help@section.example.</blockquote><a href="x-apple-data-detectors://1">{{user.Name}}</a>`;
  expect((await migrate(appWith({ "a.html": text }), "a.html")).json.proven).toBe(1);
});

test("the template that the app sends gets the name, and a nested package's unsent one is left until named", async () => {
  const nested = "design/emails/welcome.html";
  const root = appWith({
    ...WELCOME,
    "archive/mail/welcome.hbs": "<p>Old</p>",
    "design/package.json": {},
    [nested]: "<p>Draft</p>",
  });
  expect((await explored(root)).recommendations[0].message).toContain("Convert 2 templates");
  const { json } = await migrate(root);
  expect(json.templates.map(({ file, name }) => [file, name])).toEqual([
    ["src/mail/welcome.ejs", "welcome"],
    ["archive/mail/welcome.hbs", "mail-welcome"],
  ]);
  expect(json.skipped).toEqual([{ file: nested, reason: expect.stringContaining("in the package design") }]);
  expect((await migrate(root, nested)).json.proven).toBe(1);
});

test("explore advises neither converting what is migrated nor dropping what an automation sends", async () => {
  const root = tempDir({ "package.json": { name: "acme", type: "module" }, ...WELCOME });
  const advice = async () => (await explored(root)).recommendations.map(({ code, file }) => [code, file]);
  await migrate(root);
  const pending = ["switch", "src/mail/welcome.ejs"];
  expect(await advice()).toEqual([pending]);
  for (const args of [
    ["init", "--provider", "nodemailer", "--from", "hi@acme.example"],
    ["automation", "add", "--preset", "onboarding"],
  ])
    expect((await cli(root, [...args, "--no-install"])).code).toBe(0);
  expect(await advice()).toEqual([pending]);
  writeFiles(root, { "main.js": "" });
  expect(await advice()).toEqual([["unused", "src/mail/welcome.ejs"]]);
});

test.each([
  ['text: req.body.text, html: ""', "inline text"],
  ["text: req.body.text", "inline text"],
  ["text: req.body.text, html: req.body.html", "inline HTML"],
  ['text: "Hi", html: "<p>Hi</p>"', "inline HTML"],
])("a send with %s is %s, and migrate points to template", async (body, kind) => {
  const root = tempDir({ "package.json": {}, "main.js": sending(body) });
  expect((await cli(root, ["explore"])).stdout).toContain(`POST /join → sends ${kind} (`);
  expect((await explored(root)).triggers).toMatchObject([{ sends: ["inline"] }]);
  expect((await migrate(root)).json.next).toContain("`email-automater template NAME`");
});
