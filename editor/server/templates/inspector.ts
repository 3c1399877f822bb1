import { join } from "node:path";
import { packageRoot } from "../../../core/package-root.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../../scaffolds/runtime/mail/message.js";
import type { Answer, Call, Tasks } from "./inspector-worker.js";
import { type Supervised, supervise } from "./supervise.js";

const ENTRY = join(packageRoot, "dist", "inspector.js");

/** The slow work on templates, in a thread of its own, so that no preview or save waits for it. */
export interface Inspector {
  ask<Task extends keyof Tasks>(task: Task, ...args: Parameters<Tasks[Task]>): ReturnType<Tasks[Task]>;
  close(): Promise<void>;
}

export function createInspector(env: Env): Inspector {
  let thread: Supervised<Call, Answer> | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  let closed = false;

  async function askNow(call: Call): Promise<unknown> {
    if (closed) throw new EmailError("stopped", "The editor has stopped.", "Start it again.");
    if (!thread?.alive()) thread = supervise(ENTRY, { env });
    const { value, error } = await thread.run(call);
    if (error) throw new EmailError(error.code, error.message, error.hint, { ...error });
    return value;
  }

  return {
    ask(task, ...args) {
      const answer = queue.then(() => askNow({ task, args }));
      queue = answer.catch(() => {});
      // A message between threads carries no type.
      return answer as ReturnType<Tasks[typeof task]>;
    },
    async close() {
      closed = true;
      await thread?.stop();
    },
  };
}
