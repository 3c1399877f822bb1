import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {{ message: string, hint: string }} Problem */

const root = fileURLToPath(new URL("..", import.meta.url));
const SOURCES = ["skill", "actions", "editor", "core", "scaffolds", "scripts"];
const STAMP = join(root, "node_modules", ".email-automater-installed");
const LOCK = join(root, ".cache", "prepare.lock");
const NOT_BUILT = {
  message: "This copy came from a git URL with install scripts blocked, so it was never built.",
  hint: "Install it again with scripts allowed, or run `npm pack` in a clone and install that file, which needs none.",
};

/** @param {string} path @returns {number} */
function modifiedAt(path) {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;
  return Math.max(0, ...fs.readdirSync(path).map((name) => modifiedAt(join(path, name))));
}

/** @returns {string} */
function lockfileHash() {
  return createHash("sha256")
    .update(fs.readFileSync(join(root, "package-lock.json")))
    .digest("hex");
}

/** @param {boolean} development @returns {boolean} */
function isInstalled(development) {
  const stamp = fs.existsSync(STAMP) ? fs.readFileSync(STAMP, "utf8") : "";
  return stamp.startsWith(development ? `${lockfileHash()} development` : lockfileHash());
}

/** @returns {boolean} */
function isBuilt() {
  const builtAt = modifiedAt(join(root, "dist", "cli.js"));
  return SOURCES.every((folder) => modifiedAt(join(root, folder)) < builtAt);
}

/** Output goes to standard error: standard output is for the command's own reply. @param {string} command @returns {boolean} */
function succeeds(command) {
  return spawnSync(command, { cwd: root, shell: true, stdio: ["ignore", 2, 2] }).status === 0;
}

/** @returns {boolean} */
function lockIsStale() {
  try {
    const holder = Number(fs.readFileSync(LOCK, "utf8"));
    return holder > 0 ? !process.kill(holder, 0) : Date.now() - modifiedAt(LOCK) > 5000;
  } catch {
    return true;
  }
}

/** An agent may start several commands at once, and only one of them should install. @returns {void} */
function takeLock() {
  fs.mkdirSync(join(root, ".cache"), { recursive: true });
  for (;;) {
    try {
      fs.writeFileSync(LOCK, String(process.pid), { flag: "wx" });
      return;
    } catch (error) {
      if (!(error instanceof Error && "code" in error && error.code === "EEXIST")) throw error;
      if (lockIsStale()) fs.rmSync(LOCK, { force: true });
      else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    }
  }
}

/** @param {boolean} development @returns {Problem | undefined} */
function installAndBuild(development) {
  if (!isInstalled(development)) {
    // A checkout that has the development tools keeps them.
    const everything = development || fs.existsSync(join(root, "node_modules", "vitest"));
    const command = `npm install ${everything ? "--include=dev" : "--omit=dev"} --ignore-scripts --no-audit --no-fund`;
    console.error("Installing email-automater's packages. This happens once.");
    if (!succeeds(command))
      return { message: "Installing packages failed.", hint: `Run \`${command}\` in ${root}.` };
    fs.writeFileSync(STAMP, `${lockfileHash()} ${everything ? "development" : "production"}`);
  }
  if (isBuilt() || succeeds("npm run --silent build")) return undefined;
  return { message: "The build failed.", hint: `Run \`npm run build\` in ${root}.` };
}

/**
 * Installs and builds a checkout where that is due. An installed package comes built, and is left alone.
 * @param {{ development: boolean }} options
 * @returns {Problem | undefined}
 */
export function prepare({ development }) {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    return { message: `Node ${process.versions.node} is too old.`, hint: "Install Node 20.19 or later." };
  }
  const isCheckout = fs.existsSync(join(root, "skill", "cli.ts"));
  if (!isCheckout) return fs.existsSync(join(root, "dist", "cli.js")) ? undefined : NOT_BUILT;
  if (isInstalled(development) && isBuilt()) return undefined;
  takeLock();
  try {
    return installAndBuild(development);
  } finally {
    fs.rmSync(LOCK, { force: true });
  }
}
