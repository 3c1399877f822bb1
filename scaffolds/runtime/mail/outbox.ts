import { randomUUID } from "node:crypto";
import { mkdir, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { addressKey } from "./address.js";
import { toEml } from "./eml.js";
import { messageOf } from "./errors.js";
import type { Adapter, Env } from "./message.js";

/** Writes each mail to `<root>/.email/outbox`, under a name that sorts by time. */
export function createOutbox(root: string, onWrite: (file: string) => void): Adapter {
  const folder = join(root, ".email", "outbox");
  return {
    name: "outbox",
    limits: { perSecond: 1000, concurrency: 10 },
    idempotencyWindowMs: 0,
    async send(message) {
      const date = new Date();
      const id = randomUUID();
      const messageId = `<${id}@outbox.invalid>`;
      const time = date.toISOString().replace(/[:.]/g, "-");
      const recipient = addressKey(message.to).replace(/[^\w@.+-]/g, "_");
      const file = join(folder, `${time}-${recipient.slice(0, 80)}-${id.slice(0, 8)}.eml`);
      try {
        await mkdir(folder, { recursive: true });
        // Written under another name first, so that a file watcher never reads half a mail.
        await writeFile(`${file}.part`, toEml(message, messageId, date));
        await rename(`${file}.part`, file);
      } catch (error) {
        return {
          status: "pause",
          cause: "account",
          reason: `The outbox can't be written: ${messageOf(error)}`,
        };
      }
      onWrite(file);
      return { status: "sent", messageId };
    },
    close: async () => {},
  };
}

export function outboxIsForced(env: Env): boolean {
  return env.EMAIL_OUTBOX === "1" || env.EMAIL_OUTBOX === "true";
}
