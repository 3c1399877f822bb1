import { existsSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../support/app.js";
import { cli, read } from "../support/cli.js";
import { sharedApp } from "../support/shared-install.js";
import { expectOwnCsrfCheck, expectTrialDelivered, finishTrial, generateTrial } from "../support/trial.js";

// Express is in tests/tarball.test.ts, where npm really installs.

const filesIn = (root, folder) =>
  readdirSync(join(root, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));

/** Generates into the app, and runs those of its own scripts that it has. Gives the build's output. */
async function built(root, scripts = ["typecheck", "build"]) {
  const { instructions } = await generateTrial(
    async (args, input) => {
      const { json } = await cli(root, [...args, "--no-install", "--json"], { input });
      expect(json.error).toBeUndefined();
      return json;
    },
    ["--delay", "inline"],
  );
  expect(instructions).toEqual([]);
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

test("Next.js, Pages Router, in JavaScript, with an instrumentation file of its own", async () => {
  const root = await sharedApp({ fixture: "next-pages-js" });
  expect(await built(root)).not.toMatch(/warning/i);
  expectNoTypeScript(root);
  expect(existsSync(join(root, "app"))).toBe(false);
  await expectTrialDelivered(root);
});

test.each(["hono", "nestjs", "fastify-js", "node-js"])("%s", async (fixture) => {
  const root = await sharedApp({ fixture });
  await built(root);
  if (fixture.endsWith("-js")) expectNoTypeScript(root);
  await expectTrialDelivered(root, { also: expectOwnCsrfCheck });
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

test("SvelteKit in TypeScript", async () => {
  const hooks = `import type { Handle } from "@sveltejs/kit";\n\nexport const handle: Handle = ${OWN_HOOK};\n`;
  const root = await sharedApp({ fixture: "sveltekit", files: { "src/hooks.server.ts": hooks } });
  await built(root);
  await expectTrialDelivered(root, { also: expectOwnFormsToPass });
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
