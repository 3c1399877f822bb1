import { Worker, type WorkerOptions } from "node:worker_threads";
import { EmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";

const MAX_JOB_MS = 30_000;

export interface Supervised<Job, Reply> {
  /** One at a time. Rejects, and is no longer `alive`, where the job hung or exited. */
  run(job: Job): Promise<Reply>;
  alive(): boolean;
  stop(): Promise<unknown>;
}

/** A thread for the host's code, so that a template that never returns, or that exits, can't take the editor with it. */
export function supervise<Job, Reply>(file: string, options: WorkerOptions): Supervised<Job, Reply> {
  const worker = new Worker(file, { ...options, execArgv: [], stdout: true });
  // Standard output may hold a JSON reply.
  worker.stdout.on("data", (chunk) => process.stderr.write(chunk));

  let ended: EmailError | undefined;
  let current: { resolve(reply: Reply): void; reject(error: Error): void } | undefined;
  const end = (why: string): Promise<unknown> => {
    ended ??= new EmailError("template_error", why, "Look for a loop that never ends, or a call that exits.");
    current?.reject(ended);
    return worker.terminate();
  };
  worker.on("message", (reply) => current?.resolve(reply));
  worker.on("error", (error) => end(`It crashed: ${messageOf(error)}`));
  worker.on("exit", () => end("It ended the process."));

  return {
    alive: () => !ended,
    stop: () => end("The editor has stopped."),
    run(job) {
      if (ended) return Promise.reject(ended);
      const timer = setTimeout(end, MAX_JOB_MS, `It didn't finish within ${MAX_JOB_MS / 1000} seconds.`);
      return new Promise<Reply>((resolve, reject) => {
        current = { resolve, reject };
        worker.postMessage(job);
      }).finally(() => clearTimeout(timer));
    },
  };
}
