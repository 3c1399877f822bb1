import { expect, test } from "vitest";
import { EXPRESS, MAILER, scanned, triggersIn } from "./support.js";

const SEND = `import { send } from "./mail";`;
const CJS = `const { send } = require("./mail");`;
const GO = ["route POST /go"];
const app = (setup, call) => ({
  "app.ts": `${EXPRESS} ${setup}\napp.post("/go", async (req) => { ${call}; });`,
});

test("follows a chain of five files by binding, past a function of the same name", async () => {
  const links = [1, 2, 3, 4].map((n) => [
    `s${n}.ts`,
    `import { run as next } from "./s${n + 1}"; export const run = () => next();`,
  ]);
  const files = {
    ...Object.fromEntries(links),
    "s5.ts": `${SEND} export const run = () => send("<p>Hi</p>");`,
    "other.ts": "export const run = () => 1;",
    ...app(
      `import { run } from "./s1"; import * as other from "./other"; app.post("/not", () => other.run());`,
      "run()",
    ),
  };
  expect(await triggersIn(files)).toEqual(GO);
});

test.each([
  ["exports.greet = () => send();", "lib.greet()"],
  ["module.exports.greet = function () { send(); };", "lib.greet()"],
  ["function greet() { send(); } module.exports = { greet };", "lib.greet()"],
  ["module.exports = () => send();", "lib()"],
  ["module.exports = { greet() { this.inner(); }, inner() { send(); } };", "lib.greet()"],
  ["Object.assign(module.exports, { greet: () => send() });", "lib.greet()"],
  ["const self = (module.exports = {}); self.greet = () => send();", "lib.greet()"],
  [`module.exports = require("es6-promisify")(send);`, "lib()"],
  [
    `const db = require("mongoose"); const schema = new db.Schema(); class Users { static greet() { send(); } } schema.loadClass(Users); module.exports = db.model("User", schema);`,
    "lib.greet()",
  ],
  ["module.exports = () => ({ greet: () => send() });", "lib().greet()"],
  [`module.exports = require("lodash").extend({}, { greet: () => send() });`, "lib.greet()"],
  ["module.exports = class { greet() { this.inner(); } inner() { send(); } };", "new lib().greet()"],
  ["class Mail { greet() { send(); } } module.exports = new Mail();", "lib.greet()"],
  [
    "class Mail { static get() { return (Mail.one ??= new Mail()); } greet() { send(); } } module.exports = Mail;",
    "lib.get().greet()",
  ],
  [
    "function Mail() {} Mail.prototype.greet = function () { send(); }; module.exports = Mail;",
    "new lib().greet()",
  ],
  [
    "class Base { greet() { this.inner(); } } module.exports = class extends Base { inner() { send(); } };",
    "new lib().greet()",
  ],
])("follows: %s", async (lib, call) => {
  expect(
    await triggersIn({ "lib.js": `${CJS} ${lib}`, ...app(`const lib = require("./lib");`, call) }),
  ).toEqual(GO);
});

test.each([
  ["a barrel", "./lib", { "lib/index.ts": `export * from "../mail";` }],
  [
    "a renaming re-export",
    "./b",
    { "a.ts": `export { send as default } from "./mail";`, "b.ts": `export { default as send } from "./a";` },
  ],
  ["a .js specifier", "./mail.js", {}],
  [
    "tsconfig paths",
    "@acme/mail",
    {
      "base.json": { compilerOptions: { paths: { "@acme/*": ["./*"] } } },
      "tsconfig.json": `{ "extends": "./base.json", /* a note */ }`,
    },
  ],
  ["baseUrl", "mail", { "tsconfig.json": { compilerOptions: { baseUrl: "." } } }],
  ["#imports", "#mail", { "package.json": { imports: { "#*": "./*.ts" } } }],
  [
    "an unbuilt workspace package",
    "@acme/post",
    {
      "packages/post/package.json": { name: "@acme/post", main: "dist/index.js" },
      "packages/post/src/index.ts": `export * from "../../../mail";`,
    },
  ],
])("resolves %s", async (_name, specifier, files) => {
  expect(await triggersIn({ ...files, ...app(`import { send } from "${specifier}";`, "send()") })).toEqual(
    GO,
  );
});

test.each([
  "void send()",
  "db.save().then(() => send())",
  "db.save((error) => { if (!error) send(); })",
  "await Promise.all(req.body.users.map((user) => send(user)))",
  "req.body.users.forEach(send)",
  "setTimeout(() => send(), 10)",
  "function attempt() { try { send(); } catch { setTimeout(attempt, 10); } } attempt()",
])("sees the send in: %s", async (call) => {
  expect(await triggersIn(app(SEND, call))).toEqual(GO);
});

test("reports the handler, and not its wrapper or the middleware before it", async () => {
  const { triggers } = await scanned({
    ...MAILER,
    "wrap.js": "module.exports = (fn) => (req, res, next) => Promise.resolve(fn(req, res)).catch(next);",
    "users.js": `${CJS} const wrap = require("./wrap");\n\nexports.add = wrap(async () => send());`,
    "app.ts": `${EXPRESS} import users from "./users";\napp.post("/go", (req, res, next) => next(), users.add);`,
  });
  expect(triggers).toMatchObject([{ file: "users.js", line: 3, registeredAt: { file: "app.ts", line: 2 } }]);
});

const SERVICE = { "service.ts": `${SEND} export class Service { greet() { send(); } }` };
const controller = (parameter) =>
  `@Controller() export class Users { constructor(${parameter}) {} @Post("go") add() { this.it.greet(); } }`;

test.each([
  ["by type", { "users.ts": `import { Service } from "./service"; ${controller("private it: Service")}` }],
  [
    "by a string token",
    {
      "module.ts": `import { Service } from "./service"; @Module({ providers: [{ provide: "GREETER", useClass: Service }] }) export class M {}`,
      "users.ts": controller(`@Inject("GREETER") private it`),
    },
  ],
  [
    "from a container",
    app(
      `import { Container } from "typedi"; import { Service } from "./service";`,
      "Container.get(Service).greet()",
    ),
  ],
  [
    "on the server",
    {
      "plugin.ts": `import { Service } from "./service"; export default (server) => { server.decorate("greeter", new Service()); };`,
      "routes.ts": `export default (server) => { server.post("/go", () => server.greeter.greet()); };`,
    },
  ],
  [
    "on a global",
    {
      "boot.ts": `import { Service } from "./service"; ACME.greeter = new Service();`,
      ...app("", "ACME.greeter.greet()"),
    },
  ],
  [
    "on the request",
    {
      "plugin.ts": `import { Service } from "./service"; export const attach = (req) => { req.greeter = new Service(); };`,
      ...app("", "req.greeter.greet()"),
    },
  ],
  [
    "as a list of an interface",
    {
      "port.ts": "export interface Port { greet(): void }",
      "service.ts": `${SEND} import type { Port } from "./port"; export class Service implements Port { greet() { send(); } }`,
      "users.ts": `import type { Port } from "./port";
@Controller() export class Users { constructor(private all: Port[]) {} @Post("go") add() { for (const it of this.all) it.greet(); } }`,
    },
  ],
])("follows injection %s", async (_name, files) => {
  expect(await triggersIn({ ...SERVICE, ...files })).toEqual(GO);
});

test("follows layers of factories that are wired by hand", async () => {
  const files = {
    "post.js": `${CJS} module.exports = () => { function deliver() { send(); } return { deliver }; };`,
    "model.js":
      "module.exports = (post) => { function add() { post.deliver(); } function list() {} return { add, list }; };",
    "controller.js": "module.exports = (model) => ({ add: () => model.add(), list: () => model.list() });",
    "routes.js": `exports.load = (app, all) => { app.post("/go", all.users.add); app.get("/not", all.users.list); };`,
    "index.js": `const Post = require("./post"); const Model = require("./model"); const Controller = require("./controller"); const routes = require("./routes");
module.exports = () => {
  const services = { post: Post() };
  const models = { users: Model(services.post) };
  const controllers = { users: Controller(models.users) };
  routes.load(require("express")(), controllers);
};`,
  };
  expect(await triggersIn(files)).toEqual(GO);
});

test("lists a sender that nothing calls as unreached", async () => {
  const { triggers, unreached } = await scanned({
    ...MAILER,
    "old.ts": `${SEND}\nexport function remind() {\n  send("<p>Hi</p>");\n}`,
    ...app(SEND, "send()"),
  });
  expect(triggers).toHaveLength(1);
  expect(unreached).toEqual([{ name: "remind", file: "old.ts", line: 3, sends: ["inline"] }]);
});

test.each([
  ["res.send", app(SEND, `req.res.send("<p>Hi</p>")`)],
  [
    "helpers named send…",
    app(
      `const sendWebhook = () => fetch("https://example.com/hook", { method: "POST" }); const sendAudit = () => log.send({});`,
      "sendWebhook(); sendAudit()",
    ),
  ],
  ["resend as a verb", app("const resend = { emails: { send() {} } };", "resend.emails.send({})")],
  ["a comment", app(SEND, "/* send() */")],
  ["a local of the same name", app(SEND, "const send = () => 1; send()")],
  [
    "a harmless neighbour",
    {
      "both.ts": `${SEND} export const greet = () => send(); export const add = () => 1;`,
      ...app(`import { add } from "./both";`, "add()"),
    },
  ],
  ["a provider's contacts", app(`import { Resend } from "resend";`, "new Resend().contacts.create({})")],
  ["another AWS service", app(`import AWS from "aws-sdk";`, "new AWS.SQS().sendMessage({})")],
  [
    "tests and mocks",
    {
      "app.test.ts": app(SEND, "send()")["app.ts"],
      "__mocks__/app.ts": app(`import { send } from "../mail";`, "send()")["app.ts"],
    },
  ],
])("takes no trigger from %s", async (_name, files) => {
  const { triggers, providers } = await scanned({ ...MAILER, ...files });
  expect(triggers).toEqual([]);
  expect(providers.map(({ name }) => name)).toEqual(["nodemailer"]);
});
