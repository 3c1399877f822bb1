import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { FIXTURES } from "../support/app.js";
import { cli, read, tempDir, writeFiles } from "../support/cli.js";

const ROUTES = "/api/automations";
const READY = {
  SMTP_HOST: "127.0.0.1",
  CRON_SECRET: "s",
  UNSUBSCRIBE_SECRET: "s",
  EMAIL_DATABASE_URL: "libsql://db.acme.dev",
};
const MARKETING = { id: "a", trigger: { type: "manual" }, kind: "marketing", steps: [] };
const linksTo = (path, origin = "https://acme.dev") => ({ UNSUBSCRIBE_BASE_URL: origin + path });
const nextConfig = (options) => ({ "next.config.ts": `export default { ${options} };` });

/** Only the manifest of a host: the rules read the app's own files, and generating the rest is slow. */
function host(framework, files = {}, { provider = "nodemailer", automations = [MARKETING], ...send } = {}) {
  const layout = { templates: "emails", runtime: "utils/email", lib: "lib" };
  const setup = {
    provider,
    components: "react-email",
    layout,
    send: { framework, store: "sqlite", delay: "cron", ...send },
  };
  return tempDir({
    "package.json": {},
    "email-automater.json": { version: 1, setup, files: {} },
    "automations.config.json": { provider: { adapter: provider, from: "hello@acme.dev" }, automations },
    ...files,
  });
}

async function check(
  root,
  env = linksTo(`${ROUTES}/unsubscribe`),
  ignored = ["stale-registry", "not-wired"],
) {
  const flags = ignored.flatMap((code) => ["--ignore", code]);
  const { code, json } = await cli(root, ["check", "--json", ...flags], { env: { ...READY, ...env } });
  const { problems } = json;
  return { code, problems, found: problems.map(({ severity, code }) => `${severity} ${code}`) };
}

describe("UNSUBSCRIBE_BASE_URL", () => {
  const route = `${ROUTES}/unsubscribe`;
  const [WRONG, DOUBTED] = [["error unsubscribe-address"], ["warning unsubscribe-address"]];

  test.each([
    ["next", {}, route, []],
    ["next", {}, `${route}/`, WRONG],
    ["next", {}, ROUTES, WRONG],
    ["next", {}, "/unsubscribe", WRONG],
    ["next", {}, `/behind-a-proxy${route}`, DOUBTED],
    ["next", nextConfig("trailingSlash: true"), route, WRONG],
    ["next", nextConfig("trailingSlash: true"), `${route}/`, []],
    ["next", nextConfig("trailingSlash: true, skipTrailingSlashRedirect: true"), route, []],
    ["next", nextConfig("/* trailingSlash: true */ env: { basePath: '/x' }"), route, []],
    ["next", nextConfig("redirects() { return [{ source: '/a', basePath: false }]; }"), route, []],
    [
      "next",
      nextConfig(`rewrites: async () => [{ source: "/stop/unsubscribe", destination: "${route}" }]`),
      "/stop/unsubscribe",
      [],
    ],
    [
      "next-pages",
      { "next.config.cjs": 'const basePath = "/shop"; module.exports = withMDX({ basePath });' },
      route,
      WRONG,
    ],
    ["next", nextConfig("basePath: '/shop' as const"), `/shop${route}`, []],
    ["next", nextConfig("basePath: process.env.BASE"), `/shop${route}`, ["warning unchecked-addresses"]],
    ["next", nextConfig("...(live && { trailingSlash: true })"), route, ["warning unchecked-addresses"]],
    ["next", nextConfig("...sharedConfig"), `/shop${route}/`, []],
    ["next", { "next.config.js": "export default {{{ ; throw 1" }, route, []],
    ["react-router", { "react-router.config.ts": 'export default { basename: "/shop/" };' }, route, WRONG],
    ["express", { "vercel.json": { trailingSlash: true } }, route, WRONG],
    ["express", {}, `${route}/`, []],
    ["express", {}, "/", WRONG],
    ["express", {}, "/mail/unsubscribe", DOUBTED],
    ["express", { "server.js": 'app.use("/mail", automationsRoute);' }, "/mail/unsubscribe", []],
  ])("in %s with %j, at %s", async (framework, files, path, found) => {
    expect((await check(host(framework, files), linksTo(path))).found).toEqual(found);
  });

  test("the finding has the line, the cause and the right address", async () => {
    const files = {
      ...nextConfig("basePath: '/shop', trailingSlash: true"),
      ".env.production": `A=1\nUNSUBSCRIBE_BASE_URL=https://acme.dev${route}\n`,
    };
    const { code, problems } = await check(host("next", files), linksTo(`/shop${route}/`));
    expect(code).toBe(1);
    expect(problems).toMatchObject([
      {
        file: ".env.production",
        line: 2,
        message: expect.stringContaining("basePath in next.config.ts and trailingSlash"),
        hint: expect.stringContaining(`https://acme.dev/shop${route}/.`),
      },
    ]);
  });

  test("a local address is wrong only in production", async () => {
    const env = linksTo(route, "http://localhost:3000");
    expect((await check(host("next"), env)).found).toEqual([]);
    expect((await check(host("next"), { ...env, NODE_ENV: "production" })).found).toEqual(WRONG);
  });

  const WORKER = "https://unsubscribe-worker.acme.workers.dev";
  const ownDomain = {
    "workers/unsubscribe-worker/wrangler.jsonc":
      '// mine\n{ "routes": [{ "pattern": "stop.acme.dev", "custom_domain": true }] }',
  };
  test.each([
    [linksTo("", WORKER), {}, ["error worker-opt-outs"]],
    [linksTo(route, WORKER), {}, ["error worker-opt-outs"]],
    [linksTo("/", "https://renamed.acme.workers.dev"), {}, ["error worker-opt-outs"]],
    [linksTo(route, "https://stop.acme.dev"), ownDomain, ["error worker-opt-outs"]],
    [linksTo(route), ownDomain, []],
    [linksTo(route, "https://shop.acme.workers.dev"), {}, []],
    [{ ...linksTo(route), SUPPRESSION_CHECK_URL: WORKER }, {}, ["warning worker-opt-outs"]],
  ])("the Cloudflare Worker: %j, case %#", async (env, files, found) => {
    expect((await check(host("next", files), env)).found).toEqual(found);
  });

  test("an app with no marketing sequence may use the Worker", async () => {
    expect((await check(host("next", {}, { automations: [] }), linksTo("", WORKER))).found).toEqual([]);
  });
});

describe("Vercel's cron entry", () => {
  const tick = `${ROUTES}/tick`;
  const onVercel = (files) =>
    host("next", files, { delay: "serverless", backend: "vercel", automations: [] });
  const crons = (path) => ({ "vercel.json": { crons: [{ path, schedule: "0 9 * * *" }] } });
  const schedules = { "vercel.json": { schedules: { email: { path: tick, schedule: "0 9 * * *" } } } };

  test.each([
    [crons(tick), []],
    [schedules, []],
    [{ "vercel.ts": `export const config = { crons: [{ path: "${tick}" }] };` }, []],
    [{}, ["error cron-path"]],
    [crons(`${tick}/`), ["error cron-path"]],
    [crons(`${tick}s`), ["error cron-path"]],
    [{ ...crons(tick), ...nextConfig("trailingSlash: true") }, ["error cron-path"]],
    [{ ...schedules, ...nextConfig("basePath: '/shop'") }, ["error cron-path"]],
  ])("%j", async (files, found) => {
    expect((await check(onVercel(files), {})).found).toEqual(found);
  });

  test("send follows the app's settings, corrects an entry that they have moved, and adds none beside a schedule", async () => {
    const root = tempDir();
    cpSync(join(FIXTURES, "next"), root, { recursive: true });
    writeFiles(root, nextConfig("basePath: '/shop'"));
    const send = () => cli(root, ["send", "--backend", "vercel", "--store", "sqlite", "--no-install"]);
    const vercelJson = () => JSON.parse(read(root, "vercel.json"));
    await cli(root, ["init", "--provider", "nodemailer", "--from", "hello@acme.dev", "--no-install"]);
    await send();
    expect(vercelJson().crons).toMatchObject([{ path: `/shop${tick}` }]);
    expect(read(root, ".env.example")).toContain(`https://YOUR-APP/shop${ROUTES}/unsubscribe;`);

    writeFiles(root, { ...crons(tick), ...nextConfig("basePath: '/shop', trailingSlash: true") });
    await send();
    expect(vercelJson()).toEqual(crons(`/shop${tick}/`)["vercel.json"]);
    expect((await check(root, {}, [])).found).toEqual([]);

    writeFiles(root, { ...schedules, ...nextConfig("") });
    await send();
    expect(vercelJson()).toEqual(schedules["vercel.json"]);
  });
});

describe("Next.js middleware", () => {
  const LOGIN =
    'export function proxy(request) { if (!request.cookies.has("user")) return NextResponse.redirect("/login"); }';
  const matching = (matcher) => `${LOGIN}\nexport const config = { matcher: ${JSON.stringify(matcher)} };`;
  const COVERS = ["warning middleware-covers-routes"];

  test.each([
    [LOGIN, COVERS],
    [matching("/:path*"), COVERS],
    [matching(["/account", "/api/:rest+"]), COVERS],
    [matching([{ source: "/(api|trpc)(.*)" }]), COVERS],
    [matching("/((?!_next/static|favicon.ico).*)"), COVERS],
    [`// TODO: let "/api/automations" through\n${LOGIN}`, COVERS],
    ['export { default } from "next-auth/middleware";', ["error middleware-covers-routes"]],
    [matching("/((?!api/automations).*)"), []],
    [matching("/((?!api|_next).*)"), []],
    [matching(["/account/:path*", "/api/:one"]), []],
    [matching("/(("), []],
    [LOGIN.replace("{ if", '{ if (request.nextUrl.pathname.startsWith("/api/automations")) return; if'), []],
    ['export function proxy() { return NextResponse.next({ headers: { "x-a": "b" } }); }', []],
    ["export default clerkMiddleware();", []],
    ['export function proxy() { log("redirect(auth, 401)"); }', []],
    ['export { auth as proxy } from "@/auth";', COVERS],
  ])("%s", async (text, found) => {
    expect((await check(host("next", { "proxy.ts": text }))).found).toEqual(found);
  });
});

const svelteKit = (kit, hooks = "export const handle = withOriginCheck();", adapter = "node") => ({
  "svelte.config.js": `import adapter from "@sveltejs/adapter-${adapter}";\nexport default { kit: { ${kit} } };`,
  "src/hooks.server.js": hooks,
});
const HANDED_OVER = 'csrf: { trustedOrigins: ["*"] }';

test.each([
  ["next", nextConfig("output: 'export'"), ["error routes-not-built"]],
  ["next", nextConfig("output: 'standalone'"), []],
  ["next", nextConfig("output: mobile ? 'export' : undefined"), []],
  ["next", nextConfig("pageExtensions: ['page.tsx', 'page.ts']"), ["error routes-not-built"]],
  ["next", nextConfig("pageExtensions: ['ts', 'tsx', 'mdx']"), []],
  [
    "react-router",
    { "react-router.config.ts": "export default { ssr: false };" },
    ["error routes-not-built"],
  ],
  ["sveltekit", svelteKit(HANDED_OVER), []],
  ["sveltekit", svelteKit("csrf: { checkOrigin: false }"), []],
  ["sveltekit", svelteKit(HANDED_OVER, undefined, "static"), ["error routes-not-built"]],
  [
    "sveltekit",
    svelteKit(HANDED_OVER, "// export const handle = withOriginCheck();"),
    ["error origin-check"],
  ],
  ["sveltekit", svelteKit(HANDED_OVER, "/*\nhandle = withOriginCheck();\n*/"), ["error origin-check"]],
  ["sveltekit", svelteKit(""), ["error origin-check"]],
  ["sveltekit", svelteKit("/* csrf, ...later */"), ["error origin-check"]],
  ["sveltekit", svelteKit('csrf: { trustedOrigins: ["https://pay.acme.dev"] }'), ["error origin-check"]],
  ["sveltekit", svelteKit("...shared"), ["warning origin-check"]],
  ["sveltekit", svelteKit(`${HANDED_OVER}, paths: { base: "/shop" }`), ["error unsubscribe-address"]],
  [
    "sveltekit",
    {
      ...svelteKit(HANDED_OVER),
      "utils/email/mounts/sveltekit-hooks.ts": "if (event.route.id === ROUTE) return proceed();",
    },
    ["error unsafe-code"],
  ],
])("in %s, %j", async (framework, files, found) => {
  expect((await check(host(framework, files))).found).toEqual(found);
});

test("a mount that was taken out is missed", async () => {
  const server = 'import express from "express";\nconst app = express();\n';
  const root = host("express", { "server.ts": server });
  const found = async () => (await check(root, undefined, ["stale-registry"])).found;
  expect(await found()).toEqual(["warning not-wired"]);
  const mount = `import { automationsRoute } from "./lib/automations-route.js";\n${server}app.use("${ROUTES}", automationsRoute);`;
  writeFiles(root, { "server.ts": mount });
  expect(await found()).toEqual([]);
});

test("a webhook with no secret, or at an address that has moved", async () => {
  const root = host("next", {}, { provider: "resend", automations: [] });
  const env = { RESEND_API_KEY: "re_dummy", NODE_ENV: "production" };
  expect((await check(root, env)).found).toEqual(["warning closed-webhook"]);
  writeFiles(root, nextConfig("trailingSlash: true"));
  expect((await check(root, { ...env, RESEND_WEBHOOK_SECRET: "s" })).problems).toMatchObject([
    { code: "webhook-address", message: expect.stringContaining(`${ROUTES}/webhook/,`) },
  ]);
});

test.each([
  ["sqs", "queue", "EMAIL_SQS_QUEUE_URL"],
  ["step-functions", "serverless", "EMAIL_STATE_MACHINE_ARN"],
])("%s needs its setting, and Node 22", async (backend, delay, key) => {
  const root = host("next", { ".nvmrc": "v20.19.0\n" }, { backend, delay, automations: [] });
  expect((await check(root, {})).found).toEqual(["warning unset-variable", "warning old-node"]);
  writeFiles(root, { ".nvmrc": "22" });
  expect((await check(root, { [key]: "x" })).found).toEqual([]);
});
