import { existsSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../../scaffolds/runtime/mail/message.js";
import { ancestors } from "../detect/package-json.js";
import type { PackageManager } from "../detect/package-manager.js";

const LOCKFILES = ["package-lock.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock", "bun.lockb"];

// The lockfile has to change, which pnpm and Yarn refuse by default under CI.
const ARGUMENTS: Record<PackageManager, string[]> = {
  npm: ["install", "--include=dev", "--no-audit", "--no-fund"],
  pnpm: ["install", "--no-frozen-lockfile"],
  yarn: ["install"],
  bun: ["install"],
};

/** What an install may change: these, here and at the root of the workspace. */
export function touchedByInstall(root: string): string[] {
  const top = ancestors(root).find((dir) => LOCKFILES.some((name) => existsSync(join(dir, name)))) ?? root;
  return [...new Set([root, top])].flatMap((dir) =>
    [...LOCKFILES, "node_modules"].map((name) => join(dir, name)),
  );
}

export async function install(
  root: string,
  manager: PackageManager,
  env: Env,
  signal: AbortSignal,
): Promise<void> {
  const result = await execa(manager, ARGUMENTS[manager], {
    cwd: root,
    env: { ...env, NODE_ENV: "development", YARN_ENABLE_IMMUTABLE_INSTALLS: "false" },
    extendEnv: false,
    stdin: "ignore",
    all: true,
    reject: false,
    cancelSignal: signal,
  });
  if (signal.aborted) throw new EmailError("cancelled", "Cancelled. Nothing was changed.", "");
  if (!result.failed) return;
  const missing = result.code === "ENOENT";
  const output = result.all
    ?.trim()
    .split("\n")
    .slice(-12)
    .join("\n")
    .replace(/\/\/[^/\s@]+@/g, "//***@");
  throw new EmailError(
    "install_failed",
    missing
      ? `This app uses ${manager}, which isn't installed. Nothing was changed.`
      : `\`${manager} install\` failed. Nothing was changed.\n${output}`,
    `${missing ? `Install ${manager}` : "Fix that"} and run this again, or pass --no-install and install later.`,
  );
}
