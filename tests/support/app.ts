import * as fs from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { expect, onTestFinished } from "vitest";
import { tempDir } from "./cli.js";

export const FIXTURES = fileURLToPath(new URL("../fixtures", import.meta.url));

/** What a user's shell holds: none of the test runner's variables. */
export const SHELL_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([key]) => !/^(NODE_ENV|TEST|VITEST|npm_|EMAIL_|SMTP_|AWS_)/.test(key)),
);

/** Runs a program to its end, and fails with its output unless `reject` is false. */
export function run(cwd, file, args, { env = {}, ...options } = {}) {
  const quiet = { NEXT_TELEMETRY_DISABLED: "1", npm_config_prefer_offline: "true" };
  return execa(file, args, {
    cwd,
    env: { ...SHELL_ENV, ...quiet, ...env },
    extendEnv: false,
    all: true,
    ...options,
  });
}

/** A copy of `tests/fixtures/<name>`, outside the checkout so that it can't borrow our packages. */
export function fixture(name) {
  const root = tempDir();
  fs.cpSync(join(FIXTURES, name), root, { recursive: true });
  return root;
}

/** The app's own `tsc`. Gives its complaints, so a clean compile is "". */
export async function compile(root, ...args) {
  const { all, failed } = await run(root, "tsc", args, { reject: false, preferLocal: true });
  return failed ? all || "tsc did not run" : all;
}

export async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Runs `npm start` until the end of the test, or `kill()`, which waits until every process of the app has ended. */
export async function startApp(root, env) {
  const port = await freePort();
  const child = run(root, "npm", ["start"], {
    env: { ...env, PORT: String(port), HOST: "127.0.0.1" },
    detached: true,
    reject: false,
  });
  let output = "";
  child.all.on("data", (chunk) => {
    output += chunk;
  });
  let running = true;
  void child.then(() => {
    running = false;
  });
  const kill = async (signal = "SIGKILL") => {
    if (running) process.kill(-child.pid, signal);
    await expect.poll(() => running, { timeout: 60_000 }).toBe(false);
  };
  onTestFinished(() => kill());
  const url = `http://127.0.0.1:${port}`;
  const answers = () =>
    fetch(url).then(
      () => true,
      () => !running,
    );
  await expect.poll(answers, { timeout: 90_000, interval: 200 }).toBe(true);
  expect(running, output).toBe(true);
  return { url, kill, output: () => output };
}
