import { chmodSync, existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { packageRoot } from "../../core/package-root.js";
import { listen } from "../../editor/server/listen.js";
import { freePort, run } from "../support/app.js";
import { read } from "../support/cli.js";
import { eventually, hostWith, ONBOARDING, startPreview } from "./support.js";

test("it leaves a taken 3333 for the next free port, and never changes one that was asked for", async () => {
  const root = hostWith([], { ".env": "PORT=1" });
  // If this fails, something else has the port, which serves as well.
  const holder = await listen(3333, () => {}).catch(() => undefined);
  onTestFinished(() => holder?.close());
  const { port, warnings } = await startPreview(root, { args: ["--no-open"], env: { PORT: undefined } });
  expect(port).toBeGreaterThan(3333);
  expect(warnings).toEqual([`Port 3333 is taken, so it uses ${port}.`]);

  const failure = async (args, env) =>
    (await startPreview(root, { args: ["--no-open", ...args], env })).error;
  expect(await failure(["--port", `${port}`])).toMatchObject({ message: `Port ${port} is taken.` });
  expect(await failure([], { PORT: `${port}` })).toMatchObject({ code: "port_taken" });
  expect((await failure(["--port", "70000"])).message).toContain("--port");
});

test("it opens the browser at its address, and ends cleanly", async () => {
  const root = hostWith([ONBOARDING], {
    "browser.sh": '#!/bin/sh\necho "$1" > "$0.tmp" && mv "$0.tmp" "$0.log"\n',
  });
  chmodSync(join(root, "browser.sh"), 0o755);
  const { url, stop } = await startPreview(root, {
    args: ["--port", "0"],
    env: { BROWSER: join(root, "browser.sh") },
  });
  await eventually(() => existsSync(join(root, "browser.sh.log"))).toBe(true);
  expect(read(root, "browser.sh.log")).toBe(`${url}\n`);
  expect(await stop()).toMatchObject({ exitCode: 0, stderr: "" });
});

test("the dev script opens the project in EMAIL_PROJECT_DIR, from where npm was run", async () => {
  const root = hostWith([ONBOARDING]);
  const port = await freePort();
  const env = {
    EMAIL_PROJECT_DIR: basename(root),
    INIT_CWD: dirname(root),
    PORT: `${port}`,
    BROWSER: "none",
  };
  const child = run(packageRoot, process.execPath, ["scripts/dev.mjs"], { env, reject: false });
  onTestFinished(() => child.kill() && child);
  const config = async () => (await fetch(`http://localhost:${port}/api/config`)).json();
  await eventually(config).toMatchObject({ automations: [ONBOARDING] });
});
