import { expect, test } from "vitest";
import { read } from "../support/cli.js";
import { compileTemplates } from "../templates/support.js";
import { migrateOne, registering, rendered } from "./support.js";

const TRANSLATING = {
  "i18n.ts": `import { words } from "./words.js";
interface Helpers { t: (key: string) => string }
export function helpersFor(): Helpers {
  return { t: function (key: string) { return words(key, this); } };
}`,
  "app.ts": `import { create } from "express-handlebars";
import { helpersFor } from "./i18n.js";
create({ helpers: { ...helpersFor() } });`,
};

test("a helper that needs the app becomes a prop, and the reply says that it was stood in for", async () => {
  const { root, output, status, standIns, required } = await migrateOne({
    "mail/hi.hbs": '<p>{{t "hello"}}</p>{{#if isNew}}{{> tip}}{{/if}}',
    "mail/partials/tip.hbs": '<p>{{{t "tip"}}}</p>',
    ...TRANSLATING,
  });
  expect([status, standIns, required]).toEqual(["proven", ["t"], ["t"]]);
  expect(read(root, output)).toContain("helper in i18n.ts. It reads `this`");
  const { html } = await rendered(root, output, { isNew: true, t: (key) => `<${key}>` });
  expect(html).toMatch(/&lt;hello&gt;.*<tip>/s);
  expect(compileTemplates(root)).toBe("");
});

test("such a helper reaches a partial in a loop, with its named arguments", async () => {
  const { root, output, status } = await migrateOne({
    "mail/bill.hbs": "<ul>{{#each lines}}{{> line}}{{/each}}</ul>",
    "mail/partials/line.hbs": "<li>{{money cents currency=code sign=true}}</li>",
    ...registering(`import { format } from "./money.js";
Handlebars.registerHelper("money", (cents, options) => format(cents, options.hash));`),
  });
  expect(status).toBe("proven");
  const money = (cents, { hash }) => `${cents} ${hash.currency} ${hash.sign}`;
  const { text } = await rendered(root, output, { lines: [{ cents: 5, code: "EUR" }], money });
  expect(text).toContain("5 EUR true");
  expect(compileTemplates(root)).toBe("");
});

test("a helper that reads `this` in a loop is marked, since no caller could bind it to the item", async () => {
  const { status, unconverted } = await migrateOne({
    "mail/hi.hbs": '{{#each people}}{{t "hello"}}{{/each}}',
    ...TRANSLATING,
  });
  expect(status).toBe("partial");
  expect(unconverted).toMatchObject([{ reason: expect.stringContaining("reads `this`") }]);
});

test("a helper that returns HTML for some values only is marked, so that no user's text goes unescaped", async () => {
  const { status, unconverted } = await migrateOne({
    "mail/hi.hbs": "<p>{{badge name}}</p>",
    ...registering(
      'Handlebars.registerHelper("badge", (name) => { if (name === "root") return name; return new Handlebars.SafeString("<b>user</b>"); });',
    ),
  });
  expect(status).toBe("partial");
  expect(unconverted).toMatchObject([{ reason: "the helper badge returns both HTML and text" }]);
});

test("a helper whose package isn't installed is copied, but not proven", async () => {
  const { status, reason } = await migrateOne({
    "mail/hi.hbs": "<p>{{day sentAt}}</p>",
    ...registering('import days from "@acme/days";\nHandlebars.registerHelper("day", (at) => days(at));'),
  });
  expect([status, reason]).toEqual(["unproven", expect.stringMatching(/needs @acme\/days\. Install/)]);
});

test("a helper that only looks for Handlebars' options is a prop, and compiles wherever it is used", async () => {
  const { root, status, required } = await migrateOne({
    "mail/hi.hbs": "{{#if isNew}}{{> plan}}{{/if}}",
    "mail/partials/plan.hbs": "{{#if isPaid}}{{#if plan.price.cents}}{{link plan.price.cents}}{{/if}}{{/if}}",
    ...registering(`import { urlOf } from "./urls.js";
Handlebars.registerHelper("link", (...args) => urlOf(args.filter((arg) => typeof arg?.fn !== "function")));`),
  });
  expect([status, required]).toEqual(["proven", ["link"]]);
  expect(compileTemplates(root)).toBe("");
});
