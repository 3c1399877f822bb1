import { existsSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { detectHost } from "../../core/host/detect/index.js";
import { run } from "../support/app.js";
import { cli, read, writeFiles } from "../support/cli.js";
import { sharedApp } from "../support/shared-install.js";
import {
  expectOwnCsrfCheck,
  expectTrialDelivered,
  finishTrial,
  generateTrial,
  SECRETS,
} from "../support/trial.js";

// Express is in tests/package/packed.test.ts, where npm really installs.

const filesIn = (root, folder) =>
  readdirSync(join(root, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));

/** Generates into the app, and runs those of its own scripts that it has. Gives the build's output. */
async function built(root, scripts = ["typecheck", "build"], printed = [], { ejected = false } = {}) {
  const { instructions } = await generateTrial(
    async (args, input) => {
      const { json } = await cli(root, [...args, "--no-install", "--json"], { input });
      expect(json.error).toBeUndefined();
      return json;
    },
    ["--delay", "inline"],
  );
  expect(instructions).toEqual(printed);
  if (ejected) expect((await cli(root, ["eject", "--no-install"])).code).toBe(0);
  expect(existsSync(join(root, detectHost(root).layout.runtime, "vendor"))).toBe(!ejected);
  await finishTrial(root);
  let output = "";
  for (const script of scripts.filter((name) => name in JSON.parse(read(root, "package.json")).scripts)) {
    output = (await run(root, "npm", ["run", script])).all;
  }
  // A worker that started during the build would have made the database.
  expect(existsSync(join(root, ".email"))).toBe(false);
  return output;
}

function expectNoTypeScript(root) {
  const written = Object.keys(JSON.parse(read(root, "email-automater.json")).files);
  expect(written.filter((path) => /\.tsx?$/.test(path))).toEqual([]);
  expect(existsSync(join(root, "tsconfig.json"))).toBe(false);
}

test("Next.js, App Router", async () => {
  const root = await sharedApp({ fixture: "next" });
  expect(await built(root)).not.toMatch(/warning/i);
  await expectTrialDelivered(root);
});

test("Next.js, Pages Router, in JavaScript, with its own instrumentation, basePath and trailingSlash", async () => {
  const files = { "next.config.js": 'module.exports = { basePath: "/shop", trailingSlash: true };\n' };
  const root = await sharedApp({ fixture: "next-pages-js", files });
  const pathOf = (path) => `/shop${path}/`;
  const [unsubscribe, webhook, tick] = ["unsubscribe", "webhook", "tick"].map((name) =>
    pathOf(`/api/automations/${name}`),
  );
  const printed = expect.stringMatching(new RegExp(`APP${unsubscribe}\\n.*APP${webhook}\\n.*APP${tick}$`));
  expect(await built(root, undefined, [printed])).not.toMatch(/warning/i);
  expectNoTypeScript(root);
  expect(existsSync(join(root, "app"))).toBe(false);
  async function expectNoRedirect(url) {
    const status = async (path) => (await fetch(url + path, { method: "POST", redirect: "manual" })).status;
    expect(await Promise.all([unsubscribe, webhook, tick].map(status))).toEqual([401, 401, 401]);
    expect([await status(tick.slice(0, -1)), await status("/api/automations/tick/")]).toEqual([308, 404]);
  }
  await expectTrialDelivered(root, { pathOf, also: expectNoRedirect });
});

test.each(["hono", "nestjs", "fastify-js", "node-js"])("%s", async (fixture) => {
  const root = await sharedApp({ fixture });
  await built(root);
  if (fixture.endsWith("-js")) expectNoTypeScript(root);
  await expectTrialDelivered(root, { also: expectOwnCsrfCheck });
});

test.each(["next", "nestjs", "node-js"])("%s, ejected", async (fixture) => {
  const root = await sharedApp({ fixture });
  expect(await built(root, undefined, [], { ejected: true })).not.toMatch(/warning/i);
  await expectTrialDelivered(root);
});

test.each(["TypeScript", "JavaScript"])("React Router in %s", async (language) => {
  const root = await sharedApp({ fixture: "react-router" });
  if (language === "JavaScript") rmSync(join(root, "tsconfig.json"));
  await built(root, language === "JavaScript" ? ["build"] : undefined);
  if (language === "JavaScript") expectNoTypeScript(root);
  const forBrowsers = filesIn(root, "build/client").map((file) => read("/", file));
  expect(forBrowsers.filter((text) => text.includes("EMAIL_"))).toEqual([]);
  await expectTrialDelivered(root);
});

async function expectOwnFormsToPass(url) {
  await expectOwnCsrfCheck(url);
  // With no ORIGIN set, the adapter takes itself to be behind https.
  const headers = { origin: url.replace("http:", "https:") };
  const reply = await fetch(`${url}/cart`, { method: "POST", body: new URLSearchParams(), headers });
  expect([reply.status, reply.headers.get("x-hook")]).toEqual([200, "ran"]);
}

const OWN_HOOK = `async ({ event, resolve }) => {
  const response = await resolve(event);
  response.headers.set("x-hook", "ran");
  return response;
}`;

/** An app whose `handle` demands a login everywhere but at the cart, and which has a remote function. */
const APP_WITH_LOGIN = {
  "src/hooks.server.ts": `import type { Handle } from "@sveltejs/kit";

const mark: Handle = ${OWN_HOOK};

export const handle: Handle = (input) =>
  input.event.route.id === "/cart" || input.event.cookies.get("user")
    ? mark(input)
    : new Response("Log in", { status: 401 });
`,
  "src/lib/orders.remote.ts": `import { query } from "$app/server";

export const orders = query(() => "private orders");
`,
  "src/routes/remote-id/+server.ts": `import { orders } from "$lib/orders.remote";

export const GET = () => new Response(Reflect.get(orders, "__").id);
`,
};

async function expectLoginToHold(url) {
  const loggedIn = { cookie: "user=ada" };
  const id = await (await fetch(`${url}/remote-id`, { headers: loggedIn })).text();
  const remote = `/_app/remote/${id}`;
  expect(await (await fetch(url + remote, { headers: loggedIn })).text()).toContain("private orders");
  for (const pathname of ["/api/automations/tick", "/api/automations", "/api/%61utomations/x", remote]) {
    const reply = await fetch(url + remote, { headers: { "x-sveltekit-pathname": pathname } });
    expect([pathname, reply.status, await reply.text()]).toEqual([pathname, 401, "Log in"]);
  }
  expect((await fetch(`${url}/api/automations/tick/__data.json`)).status).toBe(401);
  const tick = { headers: { authorization: `Bearer ${SECRETS.CRON_SECRET}` }, redirect: "manual" };
  expect((await fetch(`${url}/api/automations/tick/`, tick)).status).toBe(200);
}

test("SvelteKit in TypeScript, where only the email routes skip the app's login", async () => {
  const root = await sharedApp({ fixture: "sveltekit", files: APP_WITH_LOGIN });
  const config = read(root, "svelte.config.js");
  writeFiles(root, {
    "svelte.config.js": config.replace("kit: {", "kit: {\n    experimental: { remoteFunctions: true },"),
  });
  await built(root);
  await expectTrialDelivered(root, {
    async also(url) {
      await expectOwnFormsToPass(url);
      await expectLoginToHold(url);
    },
  });
});

test("SvelteKit in JavaScript, under checkJs", async () => {
  const hook = OWN_HOOK.replace("async (", "export async function handle(").replace(" =>", "");
  const files = { "src/hooks.server.js": `/** @type {import("@sveltejs/kit").Handle} */\n${hook}\n` };
  const root = await sharedApp({ fixture: "sveltekit", files });
  renameSync(join(root, "tsconfig.json"), join(root, "jsconfig.json"));
  await built(root);
  expectNoTypeScript(root);
  await expectTrialDelivered(root, { also: expectOwnFormsToPass });
});
