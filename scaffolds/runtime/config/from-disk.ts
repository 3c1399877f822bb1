import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { EmailError, messageOf } from "../mail/errors.js";
import { CONFIG_FILE } from "./file.js";
import { parseConfig, parseRunningConfig } from "./parse.js";
import type { RunningConfig } from "./schema.js";

const RECHECK_MS = 1000;

function findRoot(dir: string): string | undefined {
  if (existsSync(join(dir, CONFIG_FILE))) return dir;
  return dirname(dir) === dir ? undefined : findRoot(dirname(dir));
}

/** The folder that holds the config and `.email/`. */
export const root: string = resolve(process.env.EMAIL_PROJECT_DIR || findRoot(process.cwd()) || ".");

const file = join(root, CONFIG_FILE);
let loaded: { config: RunningConfig; modifiedAt: number | undefined; checkedAt: number } | undefined;

function readJson(): unknown {
  try {
    const bytes = readFileSync(file);
    // PowerShell saves UTF-16. The decoder drops a byte-order mark.
    const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
    return JSON.parse(new TextDecoder(encoding).decode(bytes));
  } catch (error) {
    const hint =
      "Deploy it with the app as valid JSON, and start the app in its folder or set EMAIL_PROJECT_DIR.";
    throw new EmailError("no_config", `${file} can't be read: ${messageOf(error)}`, hint);
  }
}

/** Follows changes to the file within a second. While an edit leaves it broken, the last good config serves. */
export function loadConfig(): RunningConfig {
  const checkedAt = performance.now();
  if (loaded && checkedAt - loaded.checkedAt < RECHECK_MS) return loaded.config;
  const modifiedAt = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  let config = loaded?.config;
  try {
    const parse = config?.automations.every(({ invalid }) => !invalid) ? parseConfig : parseRunningConfig;
    if (!config || modifiedAt !== loaded?.modifiedAt) config = parse(readJson());
  } catch (error) {
    if (!config) throw error;
    console.error(`[email] Keeping the last good config. ${messageOf(error)}`);
  }
  loaded = { config, modifiedAt, checkedAt };
  return config;
}
