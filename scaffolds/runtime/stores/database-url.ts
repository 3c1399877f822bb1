import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Env } from "../mail/message.js";

export function databaseUrl(env: Env): string {
  return env.EMAIL_DATABASE_URL?.trim() || "file:.email/state.db";
}

export function isPostgres(url: string): boolean {
  return /^postgres(ql)?:/i.test(url);
}

/** The file that a `file:` address or a bare path names. */
export function databaseFile(url: string, root: string): string | undefined {
  if (url.startsWith("file://")) return fileURLToPath(url);
  if (url.startsWith("file:")) return resolve(root, url.slice("file:".length));
  return /^\w{2,}:/.test(url) ? undefined : resolve(root, url);
}
