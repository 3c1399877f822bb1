import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../host/package-root.js";
import { run } from "./support/app.js";
import { read, TYPESCRIPT_APP, tempDir } from "./support/cli.js";

test("a fresh clone works through the launcher, and through npm start", async () => {
  const clone = tempDir();
  const tracked = await run(packageRoot, "git", [
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  ]);
  for (const file of tracked.stdout
    .split("\0")
    .filter((path) => path && existsSync(join(packageRoot, path)))) {
    cpSync(join(packageRoot, file), join(clone, file));
  }
  const app = tempDir(TYPESCRIPT_APP);
  const status = () => run(app, "node", [join(clone, "skill/launcher.mjs"), "status", "--json"]);
  const [one, other] = await Promise.all([status(), status()]);
  expect(JSON.parse(one.stdout)).toMatchObject({ ok: true, next: { action: "init" } });
  expect(other.stdout).toBe(one.stdout);
  expect((await status()).stderr).toBe("");

  const { stdout } = await run(clone, "npm", ["start"]);
  expect(stdout).toContain("Subject: Welcome to Acme, Ada");
  expect(stdout).toContain("Your Acme trial ends soon");

  await run(clone, "npm", ["start", "--", "--cwd", app, "add email to my project", "--yes", "--no-install"]);
  expect(JSON.parse(read(app, "automations.config.json")).automations).toEqual([]);
});
