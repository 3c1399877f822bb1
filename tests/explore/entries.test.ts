import { expect, test } from "vitest";
import { EXPRESS, MAILER, scanned, sendsByLabel, triggersIn } from "./support.js";

const SEND = `import { send } from "@/mail";`;
const one = (code) => ({ "app.ts": `${SEND} ${code}` });

test.each([
  [
    "nested Express routers under a constant",
    {
      "config.ts": `export default { prefix: process.env.PREFIX ?? "/v1" };`,
      "team.ts": `${SEND} import { Router } from "express"; export const team = Router(); team.route("/:id").get(() => 1).put(() => send());`,
      "app.ts": `${EXPRESS} import config from "./config"; import { team } from "./team"; const api = express.Router(); api.use("/teams", guard, team); app.use(config.prefix, api);`,
    },
    ["PUT /v1/teams/:id"],
  ],
  [
    "a table mounted in a loop",
    one(`${EXPRESS} const a = express.Router(); const b = express.Router(); a.post("/x", () => send()); b.post("/y", () => send());
[{ path: "/a", router: a }, { path: "/b", router: b }].forEach((row) => app.use(row.path, row.router));`),
    ["POST /a/x", "POST /b/y"],
  ],
  [
    "routers returned and passed in",
    one(`${EXPRESS} function make() { const r = express.Router(); fill(r); return r; }
function fill(router) { router.post("/x", () => send()); } app.use("/api", make());`),
    ["POST /api/x"],
  ],
  [
    "Fastify",
    one(`import Fastify from "fastify"; const inner = async (s) => { s.route({ method: "POST", url: "/x", handler: () => send() }); };
Fastify().register(async (s) => { s.register(inner, { prefix: "/b" }); }, { prefix: "/a" });`),
    ["POST /a/b/x"],
  ],
  [
    "Hono",
    one(
      `import { Hono } from "hono"; const users = new Hono().post("/x", () => send()); new Hono().basePath("/api").route("/users", users);`,
    ),
    ["POST /api/users/x"],
  ],
  [
    "Koa",
    one(
      `import Router from "@koa/router"; const users = new Router({ prefix: "/users" }); users.post("/x", () => send()); new Router().use("/api", users.routes());`,
    ),
    ["POST /api/users/x"],
  ],
  [
    "NestJS, beside a script that also starts it",
    {
      "src/dump.ts": "NestFactory.create(Schema);",
      "src/main.ts": `import { VersioningType } from "@nestjs/common"; const app = NestFactory.create(App); app.enableVersioning({ type: VersioningType.URI });`,
      "src/setup.ts": `export const setup = (app) => app.setGlobalPrefix("api");`,
      "src/users.ts": `${SEND} @Controller({ path: "users", version: "2" }) export class Users { @Post(":id") add() { send(); } @Get() list() {} }`,
    },
    ["POST /api/v2/users/:id"],
  ],
  [
    "NestJS's router module",
    one(`@Controller("users") class Users { @Post() add() { send(); } } @Module({ controllers: [Users] }) class Admin {}
RouterModule.register([{ path: "a", children: [{ path: "b", module: Admin }] }]);`),
    ["POST /a/b/users"],
  ],
  [
    "an app's own decorator",
    one(`import { applyDecorators, Controller } from "@nestjs/common"; const AdminController = (path) => applyDecorators(Controller(\`admin/\${path}\`));
@AdminController("users") class Users { @Post() add() { send(); } }`),
    ["POST /admin/users"],
  ],
  [
    "tRPC",
    one(`import { initTRPC } from "@trpc/server"; const t = initTRPC.create();
const team = t.router({ invite: t.procedure.input(x).mutation(() => send()), list: t.procedure.query(() => 1) }); export const root = t.router({ team });`),
    ["team.invite"],
  ],
  [
    "GraphQL",
    one("export const resolvers = { Mutation: { invite: () => send(), leave: () => 1 } };"),
    ["Mutation invite"],
  ],
  [
    "Next.js's app router",
    {
      "app/(auth)/api/[id]/route.ts": `${SEND} export const POST = async () => send(); export function GET() {}`,
    },
    ["POST /api/[id]"],
  ],
  [
    "a method switch in Next.js's pages",
    {
      "pages/api/team/index.ts": `${SEND} export default (req) => { switch (req.method) { case "GET": return 1; case "PUT": return send(); } };`,
    },
    ["PUT /api/team"],
  ],
  [
    "React Router",
    {
      "app/routes/_auth.teams.$id.tsx": `${SEND} export const action = () => send(); export const loader = () => 1;`,
    },
    ["POST /teams/:id"],
  ],
  [
    "SvelteKit",
    {
      "src/routes/(app)/team/+page.server.ts": `${SEND} export const actions = { invite: () => send(), leave() {} };`,
      "src/routes/api/x/+server.ts": `${SEND} export const POST = () => send();`,
    },
    ["POST /api/x", "POST /team?/invite"],
  ],
  [
    "an object that a loader finds",
    one(`export default endpoint({ method: "post", path: "/join", handler: () => send() });`),
    ["POST /join"],
  ],
  [
    "GraphQL's namespaces",
    one("export default { TeamMutation: { invite: () => send() } };"),
    ["TeamMutation invite"],
  ],
  [
    "Nuxt",
    { "server/api/join.post.ts": `${SEND} export default defineEventHandler(() => send());` },
    ["POST /api/join"],
  ],
])("labels routes in %s", async (_name, files, labels) => {
  expect(await triggersIn(files)).toEqual(labels.map((label) => `route ${label}`));
});

test.each([
  ["action invite", one(`export function Page() { async function invite() { "use server"; send(); } }`)],
  [
    "action join",
    {
      "actions.ts": `"use server"; ${SEND} export async function join() { send(); } export async function leave() {}`,
    },
  ],
  [
    "other better-auth sendResetPassword",
    one(
      `import { betterAuth } from "better-auth"; betterAuth({ emailAndPassword: { sendResetPassword: () => send() } });`,
    ),
  ],
  ["cron 0 9 * * 1", one(`import cron from "node-cron"; cron.schedule("0 9 * * 1", () => send());`)],
  ["cron 0 8 * * *", one(`class Tasks { @Cron("0 8 * * *") run() { send(); } }`)],
  [
    "cron digest",
    one(
      `import Agenda from "agenda"; const jobs = new Agenda(); jobs.define("digest", () => send()); jobs.every("1 day", "digest");`,
    ),
  ],
  [
    "cron 0 7 * * *",
    one(
      `import { Inngest } from "inngest"; new Inngest({}).createFunction({ id: "x" }, { cron: "0 7 * * *" }, ({ step }) => step.run("a", () => send()));`,
    ),
  ],
  [
    "cron 0 6 * * *",
    {
      "vercel.json": { crons: [{ path: "/api/daily", schedule: "0 6 * * *" }] },
      "app/api/daily/route.ts": `${SEND} export const GET = () => send();`,
    },
  ],
  [
    "queue mail",
    one(
      `import { Processor } from "@nestjs/bullmq"; const QueueProcessor = (name) => Processor({ name }); @QueueProcessor("mail") class Work { process() { send(); } }`,
    ),
  ],
  ["other app.handler", one("export const handler = async (event) => send();")],
])("finds the entry point: %s", async (trigger, files) => {
  expect(await triggersIn(files)).toEqual([trigger]);
});

test("a polling loop is the trigger, and not the routes that wake it", async () => {
  const code = `${EXPRESS} async function tick() { await send(); setTimeout(tick, 1000); } tick(); app.post("/wake", () => setTimeout(tick, 0));`;
  expect(await triggersIn(one(code))).toEqual(["cron loop tick"]);
});

test("an auth callback is a trigger, and a route that reads the session is none", async () => {
  const files = {
    "options.ts": `${SEND} export const options = { events: { createUser: () => send() } };`,
    "auth.ts": `import NextAuth from "next-auth"; import { options } from "./options"; export default NextAuth(options);`,
    "app/me/route.ts": `import { getServerSession } from "next-auth"; import { options } from "@/options"; export const GET = () => getServerSession(options);`,
  };
  expect(await triggersIn(files)).toEqual(["other next-auth createUser"]);
});

// Each has a worker for "welcome" that sends, and one for "audit" that doesn't.
test.each([
  [
    "queue",
    `import Bull from "bull"; export const q = new Bull("jobs");`,
    `q.process("welcome", () => send()); q.process("audit", () => 1);`,
    "q.add(NAME, {})",
  ],
  [
    "queue",
    `import { Queue } from "bullmq"; export const q = new Queue("jobs");`,
    `import { Worker } from "bullmq"; new Worker("jobs", (job) => { if (job.name === "welcome") send(); });`,
    "q.add(NAME, {})",
  ],
  [
    "queue",
    `import Agenda from "agenda"; export const q = new Agenda();`,
    `q.define("welcome", () => send()); q.define("audit", () => 1);`,
    "q.now(NAME)",
  ],
  [
    "queue",
    `import Boss from "pg-boss"; export const q = new Boss();`,
    `q.work("welcome", () => send());`,
    "q.send(NAME, {})",
  ],
  [
    "event",
    `import { EventEmitter } from "node:events"; export const q = new EventEmitter();`,
    `q.on("welcome", () => send()); q.on("audit", () => 1);`,
    "q.emit(NAME)",
  ],
  [
    "event",
    `import { Inngest } from "inngest"; export const q = new Inngest({});`,
    `q.createFunction({ id: "x" }, { event: "welcome" }, () => send());`,
    "q.send({ name: NAME })",
  ],
])("joins a %s by name: %s", async (kind, queue, worker, produce) => {
  const route = (name) => `app.post("/${name}", () => ${produce.replace("NAME", `"${name}"`)});`;
  const { triggers } = await scanned({
    ...MAILER,
    "queue.ts": queue,
    "worker.ts": `${SEND} import { q } from "./queue"; ${worker}`,
    "app.ts": `${EXPRESS} import { q } from "./queue"; ${route("welcome")} ${route("audit")}`,
  });
  expect(triggers).toMatchObject([
    { label: "POST /welcome", via: [`${kind}:welcome`] },
    { kind, file: "worker.ts" },
  ]);
});

test("carries what a producer renders to the worker that sends it", async () => {
  const result = await scanned({
    ...MAILER,
    "views/a.ejs": "<p><%= a %></p>",
    "views/b.ejs": "<p><%= b %></p>",
    ...one(`${EXPRESS} import ejs from "ejs"; import Bull from "bull"; const q = new Bull("mail"); q.process((job) => send(job.data.html));
app.post("/a", async () => q.add({ html: await ejs.renderFile("views/a.ejs") }));
app.post("/b", async () => q.add({ html: await ejs.renderFile("views/b.ejs") }));`),
  });
  expect(sendsByLabel(result)).toEqual({
    "POST /a": ["views/a.ejs"],
    "POST /b": ["views/b.ejs"],
    mail: ["views/a.ejs", "views/b.ejs"],
  });
});

test("knows a route that is registered on Koa's router for several methods", async () => {
  const app = `import Router from "koa-router"; import { send } from "./mail";
new Router().register("/callback", ["get", "post"], [(ctx, next) => next(), () => send()]);`;
  expect(await triggersIn({ "app.ts": app })).toEqual(["route GET /callback", "route POST /callback"]);
});
