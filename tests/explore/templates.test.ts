import { expect, test } from "vitest";
import { EXPRESS, MAILER, scanned, sendsByLabel, variablesByName } from "./support.js";

const app = (setup, body) => ({
  ...MAILER,
  "app.tsx": `${EXPRESS} import { send } from "./mail"; import fs from "node:fs"; import path from "node:path"; import ejs from "ejs";
${setup}
app.post("/go", async (req, res) => { ${body}; });`,
});

test.each([
  [
    "a.hbs",
    "handlebars",
    "{{user.name}} {{#each items}}{{title}}{{../currency}}{{/each}} {{format total}} {{!-- {{old}} --}}",
    ["currency", "items", "total", "user"],
  ],
  [
    "a.ejs",
    "ejs",
    "<% const n = 1; items.forEach((item) => { %><%= item.title + n %><% }) %><%= Math.round(total) %><%# old %>",
    ["items", "total"],
  ],
  [
    "a.pug",
    "pug",
    "each item in items\n  a(href=url) #{item.title}\nif user.paid\n  p Thanks",
    ["items", "url", "user"],
  ],
  [
    "a.mjml",
    "mjml",
    `<mjml><mj-body><mj-button href="{{url}}">{{name}}</mj-button></mj-body></mjml>`,
    ["name", "url"],
  ],
  ["a.html", "html", "<style>p{color:red}</style><p>{{name}}</p>", ["name"]],
  ["broken.hbs", "handlebars", `{{t "greeting"} }} {{name}}`, ["name"]],
])("reads the top-level variables of %s", async (file, engine, text, variables) => {
  const { templates } = await scanned({ [`emails/${file}`]: text });
  expect(templates).toMatchObject([{ file: `emails/${file}`, engine }]);
  expect(templates[0].variables.toSorted()).toEqual(variables);
});

test("keeps layouts and partials apart, and counts their variables", async () => {
  const result = await scanned({
    "emails/base.pug": "p= brand\nblock content",
    "emails/hello.pug": "extends base\nblock content\n  p= name",
    "emails/Frame.tsx": `import { Html } from "react-email"; export const Frame = ({ children }) => <Html>{children}</Html>;`,
    "emails/bye.tsx": `import { Text } from "react-email"; import { Frame } from "./Frame"; export default (props) => <Frame><Text>{props.name}</Text></Frame>;`,
  });
  expect(variablesByName(result)).toEqual({ hello: ["brand", "name"], bye: ["name"] });
  expect(result.partials.map(({ file }) => file)).toEqual(["emails/Frame.tsx", "emails/base.pug"]);
});

test.each([
  ["segments", "", `send(await ejs.renderFile(path.join(__dirname, "views", "hello.ejs")))`],
  [
    "a name passed down",
    "const mail = (name) => send(ejs.render(fs.readFileSync(`${__dirname}/views/${name}.ejs`)));",
    `mail("hello")`,
  ],
  [
    "a table of compiled files",
    `const load = (n) => ejs.compile(fs.readFileSync("views/" + n + ".ejs")); const all = { hi: load("hello"), bye: load("bye") };`,
    "send(all.hi({}))",
  ],
  ["a render's callback", "", `res.render("hello", {}, (error, html) => send(html))`],
  [
    "a waterfall",
    `import async from "async";`,
    `async.waterfall([(done) => res.render("hello", {}, (error, html) => done(error, html)), (html) => send(html)])`,
  ],
  ["a name in another case", "", `res.render("Hello", {}, (error, html) => send(html))`],
  ["a mailer's option", `import Email from "email-templates";`, `new Email({}).send({ template: "hello" })`],
  [
    "settled promises",
    "",
    `const [first] = await Promise.allSettled([{ mail: await ejs.renderFile("views/hello.ejs") }]); send(first.value.mail)`,
  ],
  [
    "data that holds markup",
    "const steps = () => `<p>One</p>`;",
    `send(await ejs.renderFile("views/hello.ejs", { steps: steps() }))`,
  ],
  [
    "a record that holds markup",
    `import { Row } from "orm"; const bio = () => "<p>Me</p>";`,
    "const row = new Row({ bio: bio() }); send(await ejs.renderFile(`views/hello.ejs`) + row.id)",
  ],
])("finds the one file that is sent, through %s", async (_name, setup, body) => {
  const result = await scanned({
    "views/hello.ejs": "<p><%= name %></p>",
    "views/bye.ejs": "<p>Bye</p>",
    ...app(setup, body),
  });
  expect(sendsByLabel(result)).toEqual({ "POST /go": ["views/hello.ejs"] });
  expect(result.templates.filter(({ line }) => line)).toEqual([]);
});

test.each([
  [
    "Hello",
    "react",
    `import { Html } from "react-email"; import { render } from "@react-email/render"; function Hello({ name }) { return <Html>{name}</Html>; } export const x = () => 1;`,
    `send(await render(<Hello name="a" />))`,
  ],
  ["hello", "html", "const hello = (name) => `<p>${name}</p>`;", `send(hello("a"))`],
  ["HELLO", "html", `const HELLO = "<html><p>{name}</p></html>";`, `send(HELLO.replace("{name}", "a"))`],
  [
    "HELLO",
    "handlebars",
    `import hbs from "handlebars"; const HELLO = "<p>{{name}}</p>";`,
    "send(hbs.compile(HELLO)({}))",
  ],
  [
    "hello",
    "text",
    "const hello = (name) => `${'Here is the link that ' + 'you asked for, '}${name}`;",
    `send(hello("a"))`,
  ],
])("names the embedded %s (%s) by its identifier", async (name, engine, setup, body) => {
  const result = await scanned(app(setup, body));
  expect(result.templates).toEqual([{ file: "app.tsx", line: 2, name, engine, variables: ["name"] }]);
  expect(sendsByLabel(result)).toEqual({ "POST /go": [`app.tsx#${name}`] });
});

test("lists mail that nothing sends: a constant, and the neighbours of a mail file", async () => {
  const result = await scanned({
    "text.js": `exports.OLD_EMAIL = "<html><body>{{code}}</body></html>";`,
    "templates/a.hbs": "<!--[if mso]><p>{{a}}</p><![endif]-->",
    "templates/b.hbs": "<p>{{b}}</p>",
  });
  expect(variablesByName(result)).toEqual({ OLD_EMAIL: ["code"], a: ["a"], b: ["b"] });
});

test("a body that is written at the send is inline, whatever went into its data", async () => {
  const setup = `import { ask } from "llm"; const judge = () => ask({ content: "Say whether this text is spam or not" });`;
  const result = await scanned(
    app(setup, `send(["This was judged to be spam today", judge().verdict].join(" "))`),
  );
  expect(result.templates).toEqual([]);
  expect(sendsByLabel(result)).toEqual({ "POST /go": ["inline"] });
});

test("web pages and generators' files are no templates", async () => {
  const result = await scanned({
    "views/home.pug": "h1= title",
    "public/index.html": "<html><body>Hi</body></html>",
    "views/email/change.ejs": `<form><input name="email"></form>`,
    "plop-templates/component.hbs": "export const {{name}} = 1;",
    ...app("", `res.render("home"); send("<p>Hi</p>")`),
  });
  expect(result.templates).toEqual([]);
});
