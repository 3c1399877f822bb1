import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished } from "vitest";
import { read, tempDir } from "./cli.js";

const SHARED_INSTALLS = join(tmpdir(), "email-automater-installs");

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
  fs.cpSync(new URL(`../fixtures/${name}`, import.meta.url), root, { recursive: true });
  return root;
}

/** Gives an app the packages that it declares and no others, from an install shared by all that declare the same. */
export async function installShared(root) {
  const { dependencies, devDependencies } = JSON.parse(read(root, "package.json"));
  const wanted = JSON.stringify({ dependencies, devDependencies });
  const shared = join(SHARED_INSTALLS, createHash("sha256").update(wanted).digest("hex").slice(0, 16));
  if (!fs.existsSync(shared)) {
    fs.mkdirSync(SHARED_INSTALLS, { recursive: true });
    const draft = fs.mkdtempSync(`${shared}-`);
    fs.writeFileSync(join(draft, "package.json"), wanted);
    await run(draft, "npm", ["install", "--no-audit", "--no-fund"]);
    // Another test may have got there first.
    if (fs.existsSync(shared)) fs.rmSync(draft, { recursive: true });
    else fs.renameSync(draft, shared);
  }
  fs.rmSync(join(root, "node_modules"), { recursive: true, force: true });
  // Hard links, since bundlers refuse a node_modules that is a symbolic link.
  await run(root, "cp", ["-RPl", join(shared, "node_modules"), "node_modules"]);
}

/** The app's own `tsc`. Gives its complaints, so a clean compile is "". */
export async function compile(root, ...args) {
  const { all, failed } = await run(root, "node_modules/.bin/tsc", args, { reject: false });
  return failed ? all || "tsc did not run" : all;
}

export async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Runs `npm start` until `kill()` or the end of the test. */
export async function startApp(root, env) {
  const port = await freePort();
  const child = run(root, "npm", ["start"], {
    env: { ...env, PORT: String(port) },
    detached: true,
    reject: false,
  });
  let output = "";
  child.all.on("data", (chunk) => {
    output += chunk;
  });
  let running = true;
  const kill = async () => {
    if (running && child.exitCode === null) process.kill(-child.pid, "SIGKILL");
    running = false;
    await child;
  };
  onTestFinished(kill);
  const url = `http://127.0.0.1:${port}`;
  const answers = () =>
    fetch(url).then(
      () => "listening",
      () => output,
    );
  await expect.poll(answers, { timeout: 90_000, interval: 200 }).toBe("listening");
  return { url, kill, output: () => output };
}
