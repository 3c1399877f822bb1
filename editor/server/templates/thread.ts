import { createRequire } from "node:module";
import { join } from "node:path";
import { MessageChannel, type MessagePort } from "node:worker_threads";
import type { HotPayload } from "vite";
import { packageRoot } from "../../../core/package-root.js";
import type { Env } from "../../../scaffolds/runtime/mail/message.js";
import type { Rendered, RenderRequest } from "../../api.js";
import { type Supervised, supervise } from "./supervise.js";

/** Marks an import that Node loads. Vite leaves alone whatever looks like a web address. */
export const PACKAGE_PREFIX = "package://";

const FOLDER = join(packageRoot, "editor", "server", "templates");

export interface WorkerData {
  prefix: string;
  entry: string;
  likelyPackages: string[];
  vite: MessagePort;
}

export interface Job {
  file: string;
  request: RenderRequest;
  /** Given, the mail is rendered as a real send would be. */
  required: string[] | undefined;
  generation: number;
}

/** Gives no mail where the template threw. */
export type Thread = Supervised<Job, Rendered | undefined>;

/** A guess at what the renderer will import. A wrong one only costs time. */
function likelyPackages(templatesDir: string): string[] {
  for (const dir of [templatesDir, packageRoot]) {
    try {
      const { resolve } = createRequire(join(dir, "index.js"));
      return [resolve("react-dom/server"), resolve("@react-email/render")];
    } catch {}
  }
  return [];
}

export function startThread(
  templatesDir: string,
  env: Env,
  askVite: (payload: HotPayload) => Promise<unknown>,
): Thread {
  const { port1, port2 } = new MessageChannel();
  const workerData: WorkerData = {
    prefix: PACKAGE_PREFIX,
    entry: join(FOLDER, "render-preview.ts"),
    likelyPackages: likelyPackages(templatesDir),
    vite: port2,
  };
  // The port closes with the thread.
  port1.on("message", async ({ id, payload }) => port1.postMessage({ id, reply: await askVite(payload) }));
  return supervise(join(FOLDER, "worker.mjs"), { workerData, transferList: [port2], env });
}
