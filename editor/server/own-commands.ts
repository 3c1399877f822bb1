import { existsSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../core/package-root.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { PAGE_DIR } from "./page.js";
import type { InitRequest } from "./project.js";

interface Terminal {
  progress(label: string, work: () => Promise<void>): Promise<void>;
}

/** A clone that has only served other commands lacks the page's packages. An installed package comes built. */
export async function ensurePage(terminal: Terminal): Promise<void> {
  if (existsSync(join(PAGE_DIR, "index.html"))) return;
  const { execaNode } = await import("execa");
  await terminal.progress("Installing and building the editor. This happens once", async () => {
    for (const script of ["setup.mjs", "build.mjs"]) {
      const options = { cwd: packageRoot, nodeOptions: [], reject: false };
      const { failed, stderr } = await execaNode(join(packageRoot, "scripts", script), options);
      if (!failed) continue;
      const hint = `Run \`npm install --include=dev && npm run build\` in ${packageRoot}.`;
      throw new EmailError("setup_failed", `The editor's page can't be built.\n${stderr}`, hint);
    }
  });
}

/** Init is another action, so it runs as the command that a person would type. */
export async function runInit(
  cwd: string,
  { provider, from, install }: InitRequest,
  env: Env,
): Promise<void> {
  const { execa } = await import("execa");
  const flags = [`--provider=${provider}`, `--from=${from}`, "--json", ...(install ? [] : ["--no-install"])];
  const args = [join(packageRoot, "dist", "cli.js"), "init", ...flags];
  const options = { cwd, env, extendEnv: false, reject: false };
  const { failed, stdout, stderr } = await execa(process.execPath, args, options);
  if (!failed) return;
  const { error } = stdout.startsWith("{") ? JSON.parse(stdout) : { error: { message: stderr } };
  throw new EmailError("init_failed", error.message, error.hint ?? "Run `email-automater init` to see why.");
}
