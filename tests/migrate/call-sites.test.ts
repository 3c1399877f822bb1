import { expect, test } from "vitest";
import { scan } from "../../core/scanner/index.js";
import { cli, initialisedHost, tempDir, writeFiles } from "../support/cli.js";
import { migrate } from "./support.js";

const TOP = `const ejs = require("ejs");
const transport = require("nodemailer").createTransport({});\n`;
const TEMPLATES = Object.fromEntries(
  ["en", "en/hi", "fr/hi", "a", "b", "c"].map((name) => [`mail/${name}.ejs`, "<p>Hi <%= name %></p>"]),
);
const app = (code) => tempDir({ "package.json": {}, ...TEMPLATES, "main.js": TOP + code });
const routed = (code) => app(`${code}\nrequire("express")().post("/", (req) => greet(req.user));`);
const SEND = 'transport.sendMail({ to: user.email, subject: "Hi", html })';

test.each([
  [
    "a callback",
    `ejs.renderFile("mail/en.ejs", { name: user.name }, (error, html) => ${SEND})`,
    "{ name: user.name }",
  ],
  ["then", `ejs.renderFile("mail/en.ejs", user).then((html) => ${SEND})`, "user"],
  [
    "an assignment",
    `let html; html = ejs.render(read("mail/en.ejs"), { name: user.name }); ${SEND}`,
    "{ name: user.name }",
  ],
  [
    "a function",
    `const make = (person) => ejs.renderFile("mail/en.ejs", { name: person.name, year: 1 }); const html = make(user); ${SEND}`,
    "{ name: user.name, year: 1 }",
  ],
  [
    "a callback that hides its name",
    `const data = load(); ejs.renderFile("mail/en.ejs", data, (data, html) => ${SEND})`,
    undefined,
  ],
])("the data of a render that reaches the send by %s", async (_, body, data) => {
  const { callSites } = await scan(routed(`function greet(user) { ${body}; }`));
  expect(callSites.map((site) => site.data)).toEqual([data]);
});

const row = (subject, name) =>
  `{ subject: "${subject}", ejs: ejs.compile(require("fs").readFileSync("mail/${name}.ejs", "utf8")) }`;
const wrapper = (subject, first) => `const MAILS = {
  hi: { en: ${row("Hello", "en/hi")}, fr: ${row("Bonjour", "fr/hi")} },
  bye: { en: ${row("A", "a")}, fr: ${row("B", "b")}, de: ${row("C", "c")} },
};
function send(person, name, data) {
  ${first}
  const mail = MAILS[name][person.language];
  transport.sendMail({ to: person.email, subject: ${subject}, html: mail.ejs(data) });
}
function greet(user) { send(user, "hi", { name: user.name }); }`;

test.each([
  ["mail.subject", "", "user.email", ['"Hello"', '"Bonjour"']],
  ['"Welcome"', "", "user.email", ['"Welcome"', '"Welcome"']],
  ["translate(mail.subject)", "", "user.email", [undefined, undefined]],
  ['person.isNew ? "Hi" : "Hi again"', "person = person.parent;", undefined, [undefined, undefined]],
])(
  "a wrapper's subject %s, and its recipient, are carried only where certain",
  async (subject, first, to, subjects) => {
    const { callSites } = await scan(routed(wrapper(subject, first)));
    expect(callSites.map((site) => [site.templateFile, site.to, site.subject])).toEqual([
      ["mail/en/hi.ejs", to, subjects[0]],
      ["mail/fr/hi.ejs", to, subjects[1]],
    ]);
  },
);

test("a line inside the app's own sendEmail gets another name, and is told that it can't await there", async () => {
  const root = app(`const sendEmail = (to, subject, name) => {
  ejs.renderFile("mail/en.ejs", { name }, (error, html) => {
    transport.sendMail({ to, subject, html });
  });
};`);
  expect((await migrate(root, "mail/en.ejs")).json.callSites).toMatchObject([
    {
      import: 'const { sendEmail: sendTemplate } = require("./lib/email");',
      replacement: 'await sendTemplate({ to, template: "en", props: { name }, subject });',
      missing: [],
      notes: [expect.stringContaining("a sendEmail of its own"), expect.stringContaining("async")],
    },
  ]);
});

test("an import of our own sendEmail is no clash, and another module's is", async () => {
  const root = await initialisedHost(TEMPLATES);
  await cli(root, ["send", "--delay", "cron", "--no-install"]);
  const importing = (from) => `import { sendEmail } from "${from}";
${TOP}export async function greet(user) { const html = await ejs.renderFile("mail/en.ejs", { name: user.name }); await ${SEND}; }`;
  writeFiles(root, { "a.ts": importing("./lib/email.js"), "b.ts": importing("./mailer.js") });
  expect((await migrate(root, "mail/en.ejs")).json.callSites).toMatchObject([
    { import: expect.stringMatching(/^import \{ sendEmail \} from "\.\/lib\/email/), notes: [] },
    { import: expect.stringContaining("{ sendEmail as sendTemplate }") },
  ]);
});
