#!/usr/bin/env node
// Finds the CLI for a copy of the skill: the app's own email-automater where it has one, and otherwise the package
// beside this file, which is installed into your cache folder on first use.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const CLI = "email-automater/dist/cli.js";
const TARBALL = fileURLToPath(new URL("email-automater.tgz", import.meta.url));

/** @returns {string | undefined} */
function appsOwn() {
  try {
    return createRequire(join(process.cwd(), "package.json")).resolve(CLI);
  } catch {
    return undefined;
  }
}

/** @returns {string | undefined} */
function cached() {
  const caches = process.env.XDG_CACHE_HOME || process.env.LOCALAPPDATA || join(homedir(), ".cache");
  const hash = createHash("sha256").update(fs.readFileSync(TARBALL)).digest("hex").slice(0, 16);
  const folder = join(caches, "email-automater", hash);
  const cli = join(folder, "node_modules", CLI);
  if (fs.existsSync(cli)) return cli;

  console.error("Installing email-automater's packages. This happens once.");
  // The folder gets its name only when it is whole, so an interrupted or a second install does no harm.
  const draft = `${folder}-${process.pid}`;
  fs.mkdirSync(draft, { recursive: true });
  fs.copyFileSync(TARBALL, join(draft, "cli.tgz"));
  fs.writeFileSync(join(draft, "package.json"), '{ "private": true }\n');
  const command = "npm install ./cli.tgz --ignore-scripts --no-audit --no-fund";
  const { status } = spawnSync(command, { cwd: draft, shell: true, stdio: ["ignore", 2, 2] });
  if (status === 0 && !fs.existsSync(folder)) fs.renameSync(draft, folder);
  fs.rmSync(draft, { recursive: true, force: true });
  return fs.existsSync(cli) ? cli : undefined;
}

const cli = appsOwn() ?? (fs.existsSync(TARBALL) ? cached() : undefined);
if (cli) await import(pathToFileURL(cli).href);
else {
  const hint = fs.existsSync(TARBALL)
    ? "Check that npm works here, and run this again."
    : `Restore ${TARBALL}.`;
  const error = { code: "setup_failed", message: "The CLI could not be installed.", hint };
  if (process.argv.includes("--json")) console.log(JSON.stringify({ ok: false, error }));
  else console.error(`Error: ${error.message}\n${error.hint}`);
  process.exitCode = 1;
}
