import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { expect, onTestFinished } from "vitest";
import { main } from "../../skill/main.js";

export function writeFiles(root, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    const isJson = typeof content === "object" && !(content instanceof Uint8Array);
    writeFileSync(join(root, path), isJson ? `${JSON.stringify(content, null, 2)}\n` : content);
  }
}

/** A folder outside the checkout that holds these files (an object is written as JSON) until the test ends. */
export function tempDir(files = {}) {
  const root = mkdtempSync(join(tmpdir(), "email-automater-"));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  writeFiles(root, files);
  return root;
}

export const read = (root, path) => readFileSync(join(root, path), "utf8");

/** Every file's bytes by path, to show that a command left the host as it was. */
export function snapshot(root) {
  const entries = readdirSync(root, { recursive: true, withFileTypes: true })
    .map((entry) => ({ entry, path: relative(root, join(entry.parentPath, entry.name)) }))
    .filter(({ path }) => !path.startsWith("node_modules"));
  return Object.fromEntries(
    entries.map(({ entry, path }) => [path, entry.isFile() ? readFileSync(join(root, path), "latin1") : "/"]),
  );
}

/** Runs the CLI in this process, off a terminal. With `--json` among the arguments, `json` is its reply. */
export async function cli(cwd, args, { env = {}, input = "", now = Date.now, signal } = {}) {
  const output = { stdout: "", stderr: "" };
  const stream = (name) => ({ isTTY: false, write: (text) => (output[name] += text) });
  const code = await main(args, {
    cwd,
    env: { PATH: process.env.PATH, HOME: process.env.HOME, ...env },
    stdout: stream("stdout"),
    stderr: stream("stderr"),
    stdinIsTerminal: false,
    readInput: async () => Buffer.from(input),
    now,
    interruption: () => signal ?? new AbortController().signal,
  });
  return { code, ...output, json: args.includes("--json") ? JSON.parse(output.stdout) : undefined };
}

export const TYPESCRIPT_APP = {
  "package.json": { name: "acme", type: "module", devDependencies: { typescript: "^5.9.0" } },
  "tsconfig.json": { compilerOptions: { module: "NodeNext", target: "ES2022", strict: true } },
};

/** A TypeScript host after Init, with no packages installed. */
export async function initialisedHost(files = {}, flags = []) {
  const root = tempDir({ ...TYPESCRIPT_APP, ...files });
  const sender = "Acme <hello@example.com>";
  const result = await cli(root, [
    "init",
    "--provider",
    "nodemailer",
    "--from",
    sender,
    "--no-install",
    ...flags,
  ]);
  if (result.code !== 0) throw new Error(result.stderr);
  return root;
}

/** Changes a file as its owner would, and fails if the change finds nothing to change. */
export function edit(root, path, change) {
  const before = read(root, path);
  expect(change(before), path).not.toBe(before);
  writeFiles(root, { [path]: change(before) });
}

/** What a reply's `changes` does to each path. */
export const actions = ({ changes }) => Object.fromEntries(changes.map(({ path, action }) => [path, action]));
