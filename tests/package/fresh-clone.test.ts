import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../support/app.js";
import { read, TYPESCRIPT_APP, tempDir } from "../support/cli.js";
import { copyOfCheckout } from "./support.js";

test("a fresh clone works through the launcher, and through npm start", async () => {
  const clone = await copyOfCheckout();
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
