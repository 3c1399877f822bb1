import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { packageRoot } from "../../core/package-root.js";
import { compile, fixture, run } from "../support/app.js";
import { sharedBrowser } from "../support/browser.js";
import { TYPESCRIPT_APP, tempDir, writeFiles } from "../support/cli.js";
import { startSmtpServer } from "../support/smtp-server.js";
import {
  expectMistakesNotToCompile,
  expectOwnCsrfCheck,
  expectTrialDelivered,
  finishTrial,
  generateTrial,
} from "../support/trial.js";
import { commitAll, expectActionsToWork, expectEditorToWork, installNode24, npmInstall } from "./support.js";

const tools = mkdtempSync(join(tmpdir(), "email-automater-"));
const bin = join(tools, "node_modules/.bin/email-automater");
const open = sharedBrowser();
const smtp = await startSmtpServer();
let packed: { filename: string; files: { path: string }[] };

beforeAll(async () => {
  writeFiles(tools, { "package.json": {} });
  const args = ["pack", "--json", "--ignore-scripts", "--pack-destination", tools];
  [packed] = JSON.parse((await run(packageRoot, "npm", args)).stdout);
  await npmInstall(tools, "--ignore-scripts", `./${packed.filename}`);
});
afterAll(async () => {
  await smtp.close();
  rmSync(tools, { recursive: true, force: true });
});

test("the package holds no tests or fixtures", () => {
  const paths = packed.files.map(({ path }) => path);
  expect(paths).toContain("dist/cli.js");
  expect(paths.filter((path) => /\.test\.|^(tests|evals|bench)\/|fixtures/.test(path))).toEqual([]);
});

test("installed elsewhere with scripts blocked, it takes an Express app to a delivered sequence", async () => {
  const root = fixture("express");
  const { instructions } = await generateTrial(
    async (args, input) => JSON.parse((await run(root, bin, [...args, "--json"], { input })).stdout),
    ["--delay", "inline"],
  );
  expect(instructions).toEqual([]);
  const { generated } = JSON.parse((await run(root, bin, ["status", "--json"])).stdout);
  expect(generated.upgradeWaiting).toBe(false);
  await finishTrial(root);
  await expectMistakesNotToCompile(root, ".js");
  expect(await compile(root)).toBe("");
  await expectTrialDelivered(root, { also: expectOwnCsrfCheck });
});

test("every action works from it, the editor and the composer too", async () => {
  await expectEditorToWork(await expectActionsToWork(process.execPath, bin, smtp), bin, open);
});

test("the launcher of a package that was never built says how to get one that is", async () => {
  const unbuilt = tempDir();
  for (const { path } of packed.files.filter(({ path }) => !path.startsWith("dist/"))) {
    cpSync(join(tools, "node_modules/email-automater", path), join(unbuilt, path));
  }
  const args = ["skill/launcher.mjs", "status", "--json"];
  const { exitCode, stdout } = await run(unbuilt, "node", args, { reject: false });
  expect(exitCode).toBe(1);
  expect(JSON.parse(stdout).error).toMatchObject({
    code: "setup_failed",
    message: expect.stringContaining("install scripts blocked"),
    hint: expect.stringContaining("npm pack"),
  });
});

test("the actions work on Node 24", async () => {
  const node = await installNode24();
  expect((await run(tools, node, ["--version"])).stdout).toMatch(/^v24\./);
  await expectActionsToWork(node, bin, smtp);
});

test("the skill that it installs is valid, and finds the CLI in a teammate's clone", async () => {
  const root = tempDir({ ...TYPESCRIPT_APP, ".gitignore": "*.tgz\n" });
  await run(root, bin, ["install"]);
  await commitAll(root);
  const clone = tempDir();
  await run(clone, "git", ["clone", root, "."]);
  const env = { XDG_CACHE_HOME: tempDir() };
  for (const folder of [".claude/skills/email", ".agents/skills/email"]) {
    await run(packageRoot, "skills-ref", ["validate", join(clone, folder)], { preferLocal: true });
    const { stdout } = await run(clone, "node", [`${folder}/skill/launcher.mjs`, "status", "--json"], {
      env,
    });
    expect(JSON.parse(stdout)).toMatchObject({ ok: true, next: { action: "init" } });
  }
});
