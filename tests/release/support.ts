import { fork } from "node:child_process";
import { once } from "node:events";
import { cpSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { expect, onTestFinished } from "vitest";
import { packageRoot } from "../../core/package-root.js";
import { cli, read, tempDir, writeFiles } from "../support/cli.js";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

/** The owner's edit, which an upgrade keeps: every process reads the time from one file. */
const WITH_CLOCK = `import { readFileSync } from "node:fs";

export const automations = defineAutomations({
  now: () => Number(readFileSync(String(process.env.CLOCK_FILE), "utf8")),`;

/** The released host, with no packages. */
export async function releasedHost(store) {
  const [unpacked, root] = [tempDir(), tempDir()];
  await execa("tar", ["-xzf", here("host.tar.gz")], { cwd: unpacked });
  for (const folder of ["common", store]) cpSync(join(unpacked, folder), root, { recursive: true });
  const hooks = read(root, "lib/automations.ts");
  writeFiles(root, {
    "lib/automations.ts": hooks.replace("export const automations = defineAutomations({", WITH_CLOCK),
  });
  return root;
}

/** A copy of a host after `upgrade`, which must have met no conflict. */
export async function upgradedCopy(host, env = {}, flags = []) {
  const root = tempDir();
  cpSync(host, root, { recursive: true, verbatimSymlinks: true });
  const { json } = await cli(root, ["upgrade", "--no-install", "--json", ...flags], { env });
  expect(json).toMatchObject({ ok: true });
  expect(json.changes.filter(({ action }) => action === "conflict")).toEqual([]);
  return root;
}

export function linkPackages(root) {
  symlinkSync(join(packageRoot, "node_modules"), join(root, "node_modules"));
}

/** Stands still between moves, so no lease runs out on a slow machine. It starts at noon today, in UTC. */
export function sharedClock() {
  const file = join(tempDir(), "now");
  let time = new Date().setUTCHours(12, 0, 0, 0);
  function advance(ms) {
    time += ms;
    writeFileSync(`${file}.next`, String(time));
    renameSync(`${file}.next`, file);
  }
  advance(0);
  return { file, advance, now: () => time };
}

/** Starts a process of the host. `call` runs one of its exports there, and `stop` expects it to have been well. */
export async function startProcess(root, env) {
  const child = fork(here("app-process.mjs"), {
    cwd: root,
    env: { PATH: process.env.PATH, NODE_ENV: "production", ...env },
    execArgv: ["--no-warnings", "--import", "tsx"],
    silent: true,
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const ended = once(child, "exit");
  const waiting = new Map();
  child.on("message", (message) => waiting.get(message.id)(message));

  async function answerTo(id) {
    const { result, error } = await Promise.race([
      new Promise((resolve) => waiting.set(id, resolve)),
      ended.then(() => ({ error: `The process ended:\n${output}` })),
    ]);
    if (error) throw new Error(error);
    return result;
  }

  function call(name, ...args) {
    const id = waiting.size;
    child.send({ id, name, args });
    return answerTo(id);
  }

  await answerTo(0);
  return {
    call,
    /** Gives the lines that the process printed. */
    async stop() {
      await call("close");
      const printed = Promise.all([child.stdout, child.stderr].map((stream) => once(stream, "close")));
      child.disconnect();
      expect(await ended, output).toEqual([0, null]);
      await printed;
      return output.split("\n").filter(Boolean);
    },
  };
}
