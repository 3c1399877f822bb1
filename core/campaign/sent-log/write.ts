import {
  closeSync,
  existsSync,
  fdatasync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readSync,
  realpathSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { promisify } from "node:util";
import { EmailError, messageOf } from "../../../scaffolds/runtime/mail/errors.js";
import { fingerprint } from "../../../scaffolds/runtime/mail/hash.js";
import { tryLock } from "../../host/lock.js";
import { campaignKey, LOG_VERSION, type LogEntry } from "./format.js";

export interface SentLog {
  /** Resolves once the entry is on the disk. After one failure, every later call fails too. */
  append(entry: LogEntry): Promise<void>;
  close(): Promise<void>;
}

export const NO_LOG: SentLog = { append: async () => {}, close: async () => {} };

function unwritable(file: string, error: unknown): EmailError {
  return new EmailError(
    "log_failed",
    `The sent log ${file} can't be written: ${messageOf(error)}.`,
    "Nothing is sent without it. Check the free disk space and the folder's permissions, then run this again.",
  );
}

/** A new file survives a power cut only after its folder is synced. Windows can't open a folder, and doesn't need this. */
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

/** Group commit: entries that arrive during a sync share the next one, so that the disk doesn't limit the rate. */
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

/** Resolves symbolic links, so that every path to one log gives the same lock file. */
function lockFile(log: string, campaign: string): string {
  mkdirSync(dirname(log), { recursive: true });
  const real = existsSync(log)
    ? realpathSync.native(log)
    : join(realpathSync.native(dirname(log)), basename(log));
  const folder = join(dirname(real), ".email", "locks");
  mkdirSync(folder, { recursive: true });
  return join(folder, `${fingerprint(basename(real).toLowerCase(), campaignKey(campaign))}.lock`);
}

/** Locks a campaign for this process, and returns the function that unlocks it. */
export async function lockCampaign(log: string, campaign: string): Promise<() => Promise<void>> {
  try {
    const unlock = await tryLock(lockFile(log, campaign));
    if (unlock) return unlock;
  } catch (error) {
    throw unwritable(log, error);
  }
  throw new EmailError(
    "campaign_running",
    `Another process is already running the campaign ${JSON.stringify(campaign)}.`,
    "Let it finish, or stop it with Ctrl-C, and run this again.",
  );
}
