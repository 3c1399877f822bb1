import { createRequire } from "node:module";
import { join } from "node:path";
import { MessageChannel, type MessagePort, Worker } from "node:worker_threads";
import type { HotPayload } from "vite";
import { packageRoot } from "../../../host/package-root.js";
import { EmailError, messageOf } from "../../../scaffolds/runtime/errors.js";
import type { Env } from "../../../scaffolds/runtime/message.js";
import type { Rendered, RenderRequest } from "../../api.js";

/** Marks an import that Node loads. Vite leaves alone whatever looks like a web address. */
export const PACKAGE_PREFIX = "package://";

const FOLDER = join(packageRoot, "editor", "server", "templates");
const MAX_RENDER_MS = 20_000;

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

export interface Thread {
  /** One at a time. Undefined where the template threw; rejects, and is no longer `alive`, where it hung or exited. */
  run(job: Job): Promise<Rendered | undefined>;
  alive(): boolean;
  stop(): Promise<unknown>;
}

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
  const options = { workerData, transferList: [port2], env, execArgv: [], stdout: true };
  const worker = new Worker(join(FOLDER, "worker.mjs"), options);
  // Standard output may hold a JSON reply.
  worker.stdout.on("data", (chunk) => process.stderr.write(chunk));
  port1.on("message", async ({ id, payload }) => port1.postMessage({ id, reply: await askVite(payload) }));

  let alive = true;
  let current: { resolve(mail: Rendered | undefined): void; reject(error: Error): void } | undefined;
  const end = (why: string): Promise<unknown> => {
    alive = false;
    current?.reject(
      new EmailError("template_error", why, "Look for a loop that never ends, or a call that exits."),
    );
    port1.close();
    return worker.terminate();
  };
  worker.on("message", ({ mail }) => current?.resolve(mail));
  worker.on("error", (error) => end(`It crashed: ${messageOf(error)}`));
  worker.on("exit", () => end("It ended the process."));

  return {
    alive: () => alive,
    stop: () => end("The editor has stopped."),
    run(job) {
      const timer = setTimeout(
        end,
        MAX_RENDER_MS,
        `It didn't finish within ${MAX_RENDER_MS / 1000} seconds.`,
      );
      return new Promise<Rendered | undefined>((resolve, reject) => {
        current = { resolve, reject };
        worker.postMessage(job);
      }).finally(() => clearTimeout(timer));
    },
  };
}
