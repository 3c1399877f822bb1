import { once } from "node:events";
import { cpSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { isBuiltin } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ownPackage, packageRoot } from "../../core/package-root.js";
import { compile, fixture, freePort, run } from "../support/app.js";
import { sharedBrowser } from "../support/browser.js";
import { cli, initialisedHost, read, TYPESCRIPT_APP, tempDir, writeFiles } from "../support/cli.js";
import { startSendgridServer } from "../support/sendgrid-server.js";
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

test("it installs in at most 320 packages and 200 MB of disk", async () => {
  const { packages } = JSON.parse(read(tools, "node_modules/.package-lock.json"));
  expect(Object.keys(packages).length).toBeLessThanOrEqual(320);
  const kibibytes = Number.parseInt((await run(tools, "du", ["-sk", "node_modules"])).stdout, 10);
  expect(kibibytes * 1024).toBeLessThanOrEqual(200_000_000);
});

test("the build imports no package that users don't get", () => {
  const dist = join(tools, "node_modules/email-automater/dist");
  const imported = readdirSync(dist)
    .filter((file) => file.endsWith(".js"))
    .flatMap((file) => [
      ...read(dist, file).matchAll(/^(?:import .*|\}) from "((?:@[\w-]+\/)?[\w:-]+)[^"]*";$/gm),
    ])
    .map(([, name]) => name);
  expect(imported).toContain("ts-morph");
  expect(imported.filter((name) => !isBuiltin(name) && !(name in ownPackage().dependencies))).toEqual([]);
});

test("it carries the licences of the packages that the build inlines", () => {
  const dist = join(tools, "node_modules/email-automater/dist");
  expect(read(dist, "licenses.txt")).toMatch(/^ejs \S+ \(Apache-2.0\)\s+Apache License/m);
  expect(read(dist, "editor/licenses.txt")).toMatch(/^react \S+ \(MIT\)\s+MIT License/m);
});

describe("a package that few users need", () => {
  const OLD_TEMPLATES = {
    "emails-old/invite.pug": "html\n  body\n    p Join #{team}",
    "emails-old/reset.ejs": "<html><body><p><%= link %></p></body></html>",
    "emails-old/news.mjml":
      "<mjml><mj-body><mj-section><mj-column><mj-text>{{title}}</mj-text></mj-column></mj-section></mj-body></mjml>",
  };
  const migrate = (file) => [bin, "explore", "migrate", `emails-old/${file}`, "--dry-run", "--json"];
  const cachedIn = (cache) => readdirSync(join(cache, "email-automater/packages"));
  const offline = async () => ({ npm_config_registry: `http://127.0.0.1:${await freePort()}` });

  test("is not needed to explore an app, or to migrate EJS", async () => {
    const root = await initialisedHost(OLD_TEMPLATES);
    const env = { XDG_CACHE_HOME: tempDir(), ...(await offline()) };
    const { templates } = JSON.parse((await run(root, bin, ["explore", "--json"], { env })).stdout);
    const names = templates.flatMap(({ variables }) => variables);
    expect(names).toEqual(expect.arrayContaining(["link", "team", "title"]));
    const { stdout } = await run(root, "node", migrate("reset.ejs"), { env });
    expect(JSON.parse(stdout).templates).toMatchObject([{ status: "proven" }]);
    expect(readdirSync(env.XDG_CACHE_HOME)).toEqual([]);
  });

  test("is installed by two commands at once, without the app's .env, and then works offline", async () => {
    const { npm_config_registry: closed } = await offline();
    const root = await initialisedHost({ ...OLD_TEMPLATES, ".env": `npm_config_registry=${closed}\n` });
    const env = { XDG_CACHE_HOME: tempDir() };
    const start = () => run(root, "node", ["--env-file=.env", ...migrate("invite.pug")], { env });
    const both = await Promise.all([start(), start()]);
    expect(both.map(({ stderr }) => stderr).join("")).toContain("Installing pug");
    const later = await run(root, "node", migrate("invite.pug"), {
      env: { ...env, npm_config_registry: closed },
    });
    expect(later.stderr).not.toContain("Installing");
    for (const { stdout } of [...both, later]) {
      expect(JSON.parse(stdout).templates).toMatchObject([{ status: "proven" }]);
    }
    expect(cachedIn(env.XDG_CACHE_HOME)).toEqual([expect.stringMatching(/^pug@/)]);
  });

  test("is left out of the cache when Ctrl-C stops its install", async () => {
    const silentRegistry = createServer().listen(0, "127.0.0.1");
    onTestFinished(() => {
      silentRegistry.close().closeAllConnections();
    });
    await once(silentRegistry, "listening");
    const registry = `http://127.0.0.1:${silentRegistry.address().port}`;
    const env = { XDG_CACHE_HOME: tempDir(), npm_config_registry: registry };
    const root = await initialisedHost(OLD_TEMPLATES);
    const command = run(root, "node", migrate("news.mjml"), { env, detached: true, reject: false });
    await once(silentRegistry, "request");
    process.kill(-command.pid, "SIGINT");
    silentRegistry.close().closeAllConnections();
    expect((await command).failed).toBe(true);
    expect(cachedIn(env.XDG_CACHE_HOME).filter((name) => name.startsWith("mjml"))).toEqual([]);
  });

  test("is named offline, with the cause and the fix", async () => {
    const root = await initialisedHost(OLD_TEMPLATES);
    const env = { XDG_CACHE_HOME: tempDir(), ...(await offline()) };
    const { stdout } = await run(root, "node", migrate("invite.pug"), { env, reject: false });
    expect(stdout).toMatch(/the package pug, .*ECONNREFUSED.*Check your network.*add pug@\^3/);
    expect(cachedIn(env.XDG_CACHE_HOME)).toEqual([]);
  });

  test("is installed for a campaign, which sends nothing until it has the provider's SDK", async () => {
    const sendgrid = await startSendgridServer();
    onTestFinished(sendgrid.close);
    const root = tempDir({ ...TYPESCRIPT_APP, "list.csv": "email,name\nada@example.com,Ada\n" });
    await cli(root, ["init", "--provider", "sendgrid", "--from", "hello@acme.dev", "--no-install"]);
    const env = { XDG_CACHE_HOME: tempDir(), ...sendgrid.env };
    const bulk = ["bulk", "--file", "list.csv", "--template", "welcome", "--yes", "--json"];

    const failed = await run(root, bin, bulk, { env: { ...env, ...(await offline()) }, reject: false });
    expect(JSON.parse(failed.stdout).error).toMatchObject({
      code: "install_failed",
      message: expect.stringMatching(/@sendgrid\/mail.*ECONNREFUSED/),
    });
    expect(sendgrid.mails).toEqual([]);

    const { stdout, stderr } = await run(root, bin, bulk, { env });
    expect(stderr).toContain("Installing @sendgrid/mail");
    expect(JSON.parse(stdout).ok).toBe(true);
    expect(sendgrid.mails).toMatchObject([{ to: "ada@example.com" }]);
  });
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
