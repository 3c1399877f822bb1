import {
  closeSync,
  fdatasync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readSync,
  writeSync,
} from "node:fs";
import { dirname } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { promisify } from "node:util";
import { EmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import { LOG_VERSION } from "./erase.js";

export const STATUSES = ["sending", "sent", "pending", "failed", "unknown"] as const;

/** An address's last entry is its state, except that `sent` is final. `sending` with nothing after it is in doubt. */
export interface Entry {
  /** As the list spells it, in lower case. */
  email: string;
  status: (typeof STATUSES)[number];
  messageId?: string | undefined;
  reason?: string | undefined;
  guard?: Guard | undefined;
}

/** What it takes to repeat a mail under its idempotency key. */
export interface Guard {
  /** Keys hold within one account of one provider. */
  account: string;
  /** The key and the unsubscribe link are both made from this time. */
  issuedAt: number;
}

export interface SentLog {
  /** Resolves once the entry is on the disk. After one failure, every later call fails too. */
  append(entry: Entry): Promise<void>;
  close(): Promise<void>;
}

export const NO_LOG: SentLog = { append: async () => {}, close: async () => {} };

export function unwritable(file: string, error: unknown): EmailError {
  return new EmailError(
    "log_failed",
    `The sent log ${file} can't be written: ${messageOf(error)}.`,
    "Nothing is sent without it. Check the disk's room and the folder's permissions, then run this again.",
  );
}

/** A new file's name is durable only once its folder is. Windows can't open a folder, and needs no such step. */
function syncFolder(folder: string): void {
  try {
    const fd = openSync(folder, "r");
    try {
      fsyncSync(fd);
    } finally {
      closeSync(fd);
    }
  } catch {}
}

function openForAppend(file: string): { fd: number; torn: boolean } {
  try {
    mkdirSync(dirname(file), { recursive: true });
    const fd = openSync(file, "a+", 0o600);
    const { size } = fstatSync(fd);
    const last = Buffer.from("\n");
    if (size > 0) readSync(fd, last, 0, 1, size - 1);
    else syncFolder(dirname(file));
    return { fd, torn: last.toString() !== "\n" };
  } catch (error) {
    throw unwritable(file, error);
  }
}

/** Entries that come while the disk is busy share the next write and sync, so that syncing doesn't bound the rate. */
export function openSentLog(file: string, campaign: string, now: () => number): SentLog {
  const { fd, torn } = openForAppend(file);
  const sync = promisify(fdatasync);
  let lines = torn ? "\n" : "";
  let last: Promise<void> = Promise.resolve();
  let gathering = false;

  async function flush(): Promise<void> {
    await nextTurn();
    const bytes = Buffer.from(lines);
    lines = "";
    gathering = false;
    try {
      // One write in append mode, so that another campaign's lines never land inside ours.
      if (writeSync(fd, bytes) < bytes.length) throw new Error("the disk is full");
      await sync(fd);
    } catch (error) {
      throw unwritable(file, error);
    }
  }

  return {
    append(entry) {
      lines += `${JSON.stringify({ v: LOG_VERSION, campaign, ...entry, at: new Date(now()).toISOString() })}\n`;
      if (!gathering) last = last.then(flush);
      gathering = true;
      return last;
    },
    close: () => last.catch(() => {}).finally(() => closeSync(fd)),
  };
}
