import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parse } from "dotenv";
import { isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { readTextFile } from "./text-file.js";

function readEnvFile(path: string): Env {
  // Python projects keep a virtual environment in a folder named .env.
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return {};
  try {
    return parse(readTextFile(path)?.text ?? "");
  } catch (error) {
    if (!isEmailError(error) || error.code !== "bad_encoding") throw error;
    // A comment in a Windows code page does no harm. A value in one would be misread.
    const env = parse(readFileSync(path));
    if (Object.values(env).some((value) => value.includes("\uFFFD"))) throw error;
    return env;
  }
}

/** What is left of `env` without the values that came from the host's files. */
export function withoutHostFiles(root: string, env: Env): Env {
  const fromFiles = readHostEnv(root, {});
  return Object.fromEntries(Object.entries(env).filter(([key, value]) => fromFiles[key] !== value));
}

/** The host's `.env`, then `.env.local`, then the real environment: the later one wins. */
export function readHostEnv(root: string, real: Env): Env {
  return { ...readEnvFile(join(root, ".env")), ...readEnvFile(join(root, ".env.local")), ...real };
}
