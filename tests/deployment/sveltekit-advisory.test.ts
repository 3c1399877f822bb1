import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { detectHost } from "../../core/host/detect/index.js";
import { planRuntime } from "../../core/host/generate/runtime.js";
import { applyPlan } from "../../core/host/plan/apply.js";
import { currentSetup } from "../../core/host/setup.js";
import { FIXTURES } from "../support/app.js";
import { cli, read, tempDir, writeFiles } from "../support/cli.js";

const call = async (root, ...args) => (await cli(root, [...args, "--json"])).json;
const upgrade = (root, ...flags) => call(root, "upgrade", "--no-install", ...flags);
const problems = async (root) => (await call(root, "status")).problems.map(({ message }) => message);
const TOLD = [expect.stringMatching(/^Security: .*sveltekit-hooks.*remote functions/)];

/** The hook as release 0.1.0 first had it. */
const faulty = (text) =>
  text
    .replace(/\/\*\*\n \* Whether SvelteKit.*?\n}\n\n/s, "")
    .replace("; isRemoteRequest?: boolean", "")
    .replace("isEmailRoute(event)", "event.route.id === ROUTE");

async function faultyHost() {
  const root = tempDir();
  cpSync(join(FIXTURES, "sveltekit"), root, { recursive: true });
  await call(root, "init", "--provider", "nodemailer", "--from", "hello@acme.dev", "--no-install");
  await call(root, "send", "--delay", "cron", "--no-install");
  expect(await problems(root)).toEqual([]);
  const host = detectHost(root);
  const { plan } = planRuntime(host, currentSetup(host));
  const isHook = (path) => path.includes("sveltekit-hooks");
  const files = plan.files.map((file) =>
    isHook(file.path) ? { ...file, content: faulty(file.content) } : file,
  );
  await applyPlan(host, { ...plan, files, generator: { version: "0.1.0", fingerprint: "old" } });
  return { root, hook: Object.keys(host.manifest.files).find(isHook) };
}

test("a host with the faulty hook is told, until it upgrades", async () => {
  const { root, hook } = await faultyHost();
  expect(await problems(root)).toEqual(TOLD);
  expect((await upgrade(root)).warnings).toEqual(TOLD);
  expect(read(root, hook)).toContain("isEmailRoute(event)");
  expect(await problems(root)).toEqual([]);
  expect((await upgrade(root)).warnings ?? []).toEqual([]);
});

test("so is a JavaScript host", async () => {
  const root = tempDir({
    "package.json": {},
    "utils/email/mounts/sveltekit-hooks.js": "if (event.route.id === ROUTE) return proceed();",
  });
  expect(await problems(root)).toEqual(TOLD);
});

test("an edit that keeps the fault is still reported after --resolved", async () => {
  const { root, hook } = await faultyHost();
  writeFiles(root, {
    [hook]: read(root, hook).replace("=== ROUTE", '=== ROUTE || event.route.id === "/pay"'),
  });
  expect((await upgrade(root)).changes).toContainEqual(
    expect.objectContaining({ path: hook, action: "conflict" }),
  );
  await upgrade(root, "--resolved", hook);
  expect(await problems(root)).toEqual(TOLD);
});
