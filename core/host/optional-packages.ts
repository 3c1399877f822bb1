// Packages that few users need are not installed with the CLI. Each is installed into the user's cache on first use.
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { EmailError, isEmailError, messageOf } from "../../scaffolds/runtime/mail/errors.js";
import { ownPackage, packageRoot } from "../package-root.js";
import { installedVersion, isOlder } from "./detect/package-json.js";
import { withoutHostFiles } from "./env.js";

const NPM_INSTALL = [
  "install",
  "--ignore-scripts",
  "--no-audit",
  "--no-fund",
  "--no-update-notifier",
  // The user's npm settings choose the registry. They must not move the install, or leave parts of it out.
  "--no-global",
  "--no-workspaces",
  "--no-legacy-peer-deps",
  "--include=peer",
  // With npm's default delays, a machine that is offline waits 70 seconds for its error.
  "--fetch-retry-mintimeout=500",
  "--fetch-retry-maxtimeout=2000",
];
const DRAFT_PREFIX = ".installing-";
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;
const REMEMBER_INSTALL_MS = 10_000;
const RENAME_ATTEMPTS = 10;

/** By folder. A failed install stays for a while, so that a command with 50 templates doesn't run npm 50 times. */
const installs = new Map<string, Promise<void>>();

/**
 * A folder from which `name` resolves, at a version in the range that our package.json gives. The first choice is the
 * host's root, if one is given. The second is our own root, and the last is the cache, which may need an install.
 */
export async function packageHome(name: string, hostRoot?: string): Promise<string> {
  const { dependencies, devDependencies } = ownPackage();
  const range = dependencies[name] ?? devDependencies[name];
  if (!range) throw new Error(`${name} is missing from package.json.`);
  const home = [hostRoot, packageRoot].find((dir) => dir && isInRange(installedVersion(dir, name), range));
  if (home) return home;

  const folder = cacheFolder(name, range);
  if (hasPackage(folder, name)) return folder;
  const pending =
    installs.get(folder) ??
    install(name, range, folder, hostRoot ?? process.cwd()).finally(() => {
      setTimeout(() => installs.delete(folder), REMEMBER_INSTALL_MS).unref();
    });
  installs.set(folder, pending);
  await pending;
  return folder;
}

/** The exports of `name`, from its `packageHome`. The caller gives their type. */
export async function loadPackage<Exports>(name: string, hostRoot?: string): Promise<Exports> {
  return createRequire(join(await packageHome(name, hostRoot), "index.js"))(name);
}

/** Every range in our package.json is a caret range, so this needs no semver library. */
function isInRange(version: string | undefined, range: string): boolean {
  if (!version || version.includes("-")) return false;
  const parts = version.split(".").map(Number);
  const lowest = range.slice(1).split(".").map(Number);
  const lastFixed = lowest.findIndex((part) => part > 0);
  return lowest.every((part, at) => at > lastFixed || part === parts[at]) && !isOlder(parts, lowest);
}

/** Inside the cache that skill/installed-launcher.mjs uses. Node's version is in the name, because npm picks versions that fit it. */
function cacheFolder(name: string, range: string): string {
  const caches = process.env.XDG_CACHE_HOME || process.env.LOCALAPPDATA || join(homedir(), ".cache");
  const node = Number.parseInt(process.versions.node, 10);
  const key = `${name.replace("/", "+")}@${range.slice(1)}-node${node}`;
  return resolve(caches, "email-automater", "packages", key);
}

function hasPackage(folder: string, name: string): boolean {
  return fs.existsSync(join(folder, "node_modules", name, "package.json"));
}

/** Installs into a draft folder and then renames it, so no other command ever sees half an install. */
async function install(name: string, range: string, folder: string, hostRoot: string): Promise<void> {
  const cache = dirname(folder);
  // A template may have loaded the host's .env into this process.
  const env = withoutHostFiles(hostRoot, process.env);
  process.stderr.write(`Installing ${name} into ${cache}. This happens once.\n`);
  let draft: string | undefined;
  try {
    fs.mkdirSync(cache, { recursive: true });
    removeAbandonedDrafts(cache);
    draft = fs.mkdtempSync(join(cache, DRAFT_PREFIX));
    const packageJson = { private: true, dependencies: { [name]: range } };
    fs.writeFileSync(join(draft, "package.json"), JSON.stringify(packageJson));
    const { execa } = await import("execa");
    const npm = await execa("npm", NPM_INSTALL, {
      cwd: draft,
      env,
      extendEnv: false,
      stdin: "ignore",
      reject: false,
    });
    if (npm.signal === "SIGINT")
      throw new EmailError("cancelled", `Cancelled. ${name} was not installed.`, "");
    if (npm.code === "ENOENT") {
      throw installError(name, "npm was not found.", "Install npm, which comes with Node, and try again.");
    }
    if (npm.failed || !hasPackage(draft, name)) {
      const hint = `Check your network and npm's registry setting, and try again. Or add ${name}@${range} to your app.`;
      throw installError(name, npmFailure(npm.stderr), hint);
    }
    await moveIntoPlace(draft, folder, name);
  } catch (error) {
    if (isEmailError(error)) throw error;
    throw installError(
      name,
      messageOf(error),
      `Make ${cache} writable, or set XDG_CACHE_HOME to another folder.`,
    );
  } finally {
    if (draft) remove(draft);
  }
}

function installError(name: string, cause: string, hint: string): EmailError {
  const message = `This needs the package ${name}, which could not be installed: ${cause}`;
  return new EmailError("install_failed", message, hint, { package: name });
}

/** The line of npm's output that gives the cause, without any password in a URL. */
function npmFailure(stderr: string): string {
  const lines = [...stderr.matchAll(/^npm (?:error|ERR!) (.+)/gm)].map(([, line = ""]) => line.trim());
  const cause = lines.find((line) => !/^(code|syscall|errno|path) /.test(line)) ?? stderr.trim();
  return cause.replace(/\/\/[^/\s@]+@/g, "//***@") || "npm installed nothing.";
}

async function moveIntoPlace(draft: string, folder: string, name: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      fs.renameSync(draft, folder);
      return;
    } catch (error) {
      const isTaken = fs.existsSync(folder);
      // Another command installed the package first.
      if (hasPackage(folder, name)) return;
      if (attempt === RENAME_ATTEMPTS) throw error;
      // A cache cleaner may leave empty folders. On Windows, a virus scanner may lock new files for a moment.
      if (isTaken) remove(folder);
      else await sleep(attempt * 100);
    }
  }
}

/** A command that is killed during an install leaves its draft behind. */
function removeAbandonedDrafts(cache: string): void {
  for (const entry of fs.readdirSync(cache).filter((entry) => entry.startsWith(DRAFT_PREFIX))) {
    const stats = fs.statSync(join(cache, entry), { throwIfNoEntry: false });
    if (stats && Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) remove(join(cache, entry));
  }
}

function remove(folder: string): void {
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}
