import { chmodSync, existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../core/package-root.js";
import { run } from "./support/app.js";
import { snapshot, TYPESCRIPT_APP, tempDir, writeFiles } from "./support/cli.js";

test.each([
  ["once", ""],
  ["again and again, at a package manager that won't stop", "trap '' INT TERM"],
])("Ctrl-C during an install, %s, leaves the host as it was", async (_, trap) => {
  const tools = tempDir({ npm: `#!/bin/sh\n${trap}\necho half > package-lock.json\nexec sleep 8\n` });
  chmodSync(join(tools, "npm"), 0o755);
  const root = tempDir(TYPESCRIPT_APP);
  const before = snapshot(root);
  const env = { PATH: `${tools}${delimiter}${process.env.PATH}` };
  const init = run(root, "node", [join(packageRoot, "dist/cli.js"), "init", "--yes"], { env, reject: false });
  await expect.poll(() => existsSync(join(root, "package-lock.json")), { timeout: 60_000 }).toBe(true);
  process.kill(init.pid, "SIGINT");
  const impatience = trap && setInterval(() => init.kill("SIGINT"), 400);
  const { exitCode } = await init;
  clearInterval(impatience);
  expect(exitCode).toBe(130);
  expect(snapshot(root)).toEqual(before);
});

test("a file that is saved during the install keeps that edit", async () => {
  const tools = tempDir({ npm: "#!/bin/sh\necho MINE=1 >> .env.example\n" });
  chmodSync(join(tools, "npm"), 0o755);
  const root = tempDir({ ...TYPESCRIPT_APP, ".env.example": "PORT=3000\n" });
  const before = snapshot(root);
  const env = { PATH: `${tools}${delimiter}${process.env.PATH}` };
  const args = [join(packageRoot, "dist/cli.js"), "init", "--yes", "--json"];
  const { stdout } = await run(root, "node", args, { env, reject: false });
  expect(JSON.parse(stdout).error).toMatchObject({ code: "changed_meanwhile", file: ".env.example" });
  expect(snapshot(root)).toEqual({ ...before, ".env.example": "PORT=3000\nMINE=1\n" });
});

test("a second command that has to install is refused while the first does, and undoes nothing", async () => {
  const tools = tempDir({
    npm: '#!/bin/sh\necho new > package-lock.json\nuntil [ -e "$0.go" ]; do sleep 0.1; done\n',
  });
  chmodSync(join(tools, "npm"), 0o755);
  const root = tempDir(TYPESCRIPT_APP);
  const env = { PATH: `${tools}${delimiter}${process.env.PATH}` };
  const init = () =>
    run(root, "node", [join(packageRoot, "dist/cli.js"), "init", "--yes", "--json"], { env, reject: false });
  const first = init();
  await expect.poll(() => existsSync(join(root, "package-lock.json")), { timeout: 60_000 }).toBe(true);
  const second = await init();
  writeFiles(tools, { "npm.go": "" });
  expect(JSON.parse(second.stdout).error.message).toContain("Another email-automater command");
  expect((await first).exitCode).toBe(0);
  expect(snapshot(root)).toMatchObject({
    "package-lock.json": "new\n",
    "package.json": expect.stringContaining("resend"),
  });
});
