import { spawn } from "node:child_process";
import type { Env } from "../../scaffolds/runtime/mail/message.js";

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer.exe" };

/** `BROWSER` names a program, or is `none`. Where none opens, the printed address serves. */
export function openBrowser(url: string, env: Env): void {
  if (env.BROWSER === "none") return;
  const system = env.WSL_DISTRO_NAME ? OPENERS.win32 : OPENERS[process.platform];
  spawn(env.BROWSER || system || "xdg-open", [url], { env, stdio: "ignore", detached: true })
    .on("error", () => {})
    .unref();
}
