import { expect, test } from "vitest";
import { cli, read } from "../support/cli.js";
import { compileTemplates } from "../templates/support.js";
import { appWith, migrate, migrateOne, registering } from "./support.js";

test("what can't be converted is marked in place, counted, and never called proven", async () => {
  const marked = {
    "mail/helper.hbs": ["<p>Hi</p>\n<p>{{shout name}}</p>", 2, "{{shout name}}"],
    "mail/partial.hbs": ["<p>Hi</p>\n\n{{> missing}}", 3, "{{> missing}}"],
    "mail/cycle.hbs": ["<p>Hi</p>{{> cycle}}", 1, "{{> cycle}}"],
    "mail/counter.ejs": ["<p>Hi</p>\n<%\nlet n = 0;\nn += step;\n%><%= n %>", 4, "n += step"],
    "mail/endless.ejs": ["<p>Hi</p><% while (true) {} %>", 1, "while (true)"],
    "mail/server.ejs": ["<p>Hi</p>\n<%= process.env.SITE %>", 2, "process.env.SITE"],
    "mail/filter.pug": ["p Hi\n:markdown\n  # Title", 2, ":markdown"],
  };
  const files = Object.fromEntries(Object.entries(marked).map(([file, [text]]) => [file, text]));
  const root = appWith({ ...files, "mail/fine.hbs": "<p>Hi</p>" });
  const { json } = await migrate(root, ...Object.keys(files), "mail/fine.hbs");
  expect(json).toMatchObject({ total: 8, proven: 1, partial: 7, unproven: 0, failed: 0 });
  expect(json.warnings.join()).toContain("7 of 8 are not proven");
  for (const { file, output, status, samples, unconverted } of json.templates.slice(0, -1)) {
    const [, line, source] = marked[file];
    expect([status, samples, unconverted[0].file, unconverted[0].line]).toEqual(["partial", 0, file, line]);
    const code = read(root, output);
    expect(code).toContain("export const placeholder = true;");
    if (!file.includes("cycle")) expect(/TODO\(migrate\): .*/.exec(code)[0]).toContain(source);
  }
  expect(compileTemplates(root)).toBe("");
});

test.each([
  [
    "a variable that outlives its block",
    { "mail/a.ejs": '<% if (isPaid) { var word = "paid" } else { var word = "due" } %><p><%= word %></p>' },
    /the old template gives "paid" and the new one "Sample word"/,
  ],
  [
    "a difference that shows only on the other side of a condition",
    { "mail/a.ejs": '<% if (isPaid) { %>Paid<% } else { var word = "due" } %><p><%= word %></p>' },
    /the old template gives "due"/,
  ],
  [
    "a difference that shows only with an empty list",
    { "mail/a.ejs": '<% if (rows.length === 0) { var word = "none" } %><p><%= word %></p>' },
    /the old template gives "none"/,
  ],
  [
    "a block helper that does more than choose",
    {
      "mail/a.hbs": "<p>{{#bold}}Hi{{/bold}}</p>",
      ...registering(
        'Handlebars.registerHelper("bold", function (options) { return "<b>" + options.fn(this) + "</b>"; });',
      ),
    },
    /the old template gives "<b>"/,
  ],
  [
    "a branch that no sample takes",
    { "mail/a.ejs": "<% if (count * count === 1369) { %><p>Lucky</p><% } %>" },
    /No sample made .*1369.* true/,
  ],
  ["an old template that throws", { "mail/a.ejs": "<p><%= JSON.parse(name) %></p>" }, /old template fails/],
])("the proof fails on %s", async (_, files, why) => {
  const { root, json, status, reason, output } = await migrateOne(files);
  expect([status, reason]).toEqual(["unproven", expect.stringMatching(why)]);
  expect(json).toMatchObject({ proven: 0, unproven: 1 });
  expect(read(root, output)).toContain(`// Not proven: ${reason.slice(0, 20)}`);
});

test("conditions that hold only together are reached", async () => {
  const { status } = await migrateOne({
    "mail/a.ejs":
      '<% if (!isPaid && plan === "team" && rows.length === 0 && seats > 40) { %><p>Rare</p><% } %>',
  });
  expect(status).toBe("proven");
});

test("it says that the templates' code runs, before anything else", async () => {
  const root = appWith({ "mail/a.hbs": "<p>Hi</p>" });
  const { stdout } = await cli(root, ["explore", "migrate", "mail/a.hbs", "--dry-run"]);
  expect(stdout).toMatch(/^Proving runs the templates' own code/);
  expect(stdout).toContain(
    "### Templates (1 of 1 proven)\n\n- mail/a.hbs → emails/a.tsx: proven on 2 samples",
  );
  const { stderr } = await migrate(root, "mail/a.hbs", "--dry-run");
  expect(stderr).toMatch(/^Proving runs the templates' own code/);
});

test("MJML whose columns take their widths from a condition isn't proven", async () => {
  const column = "<mj-column><mj-text>Hi</mj-text></mj-column>";
  const { status } = await migrateOne({
    "mail/a.mjml": `<mjml><mj-body><mj-section>${column}{{#if isWide}}${column}{{/if}}</mj-section></mj-body></mjml>`,
  });
  expect(status).toBe("unproven");
});
