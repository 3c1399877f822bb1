import { chmodSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { type Client, createClient } from "@libsql/client";
import { EmailError, messageOf } from "../mail/errors.js";
import { createSerialQueue } from "../mail/serial.js";
import type { Connection, Row, Sql } from "./sql/sql.js";

const LOCK_WAIT_MS = 20_000;
/** SQLite's own wait blocks the event loop, so it is only long enough for another process's short write. */
const BLOCKING_WAIT_MS = 50;
const LONGEST_POLL_MS = 50;

const isRead = ({ pieces }: Sql): boolean => /^\s*SELECT/.test(pieces[0] ?? "");
const isLocked = (error: unknown): boolean => /SQLITE_BUSY|database is locked/.test(messageOf(error));

export async function runOn(client: Client, statements: Sql[]): Promise<Row[][]> {
  const all = statements.map(({ pieces, values }) => ({ sql: pieces.join("?"), args: values }));
  const [only] = all;
  if (only && all.length === 1) return [(await client.execute(only)).rows];
  return (await client.batch(all, statements.every(isRead) ? "deferred" : "write")).map(({ rows }) => rows);
}

/** The file holds addresses and sign-in links. A mode that someone has chosen is left alone. */
function keepPrivate(file: string): void {
  mkdirSync(dirname(file), { recursive: true });
  for (const path of [file, `${file}-wal`, `${file}-shm`]) {
    try {
      // Without the comment, Next.js would put the whole project in the server's bundle.
      const mode = statSync(/* turbopackIgnore: true */ path, { throwIfNoEntry: false })?.mode;
      if (mode === undefined && path === file) writeFileSync(path, "", { flag: "wx", mode: 0o600 });
      else if (mode !== undefined && (mode & 0o777) === 0o644) chmodSync(path, 0o600);
    } catch {
      // Another process has just made it, or it is another user's. Opening it will say if that matters.
    }
  }
}

async function open(file: string): Promise<Client> {
  const client = createClient({ url: pathToFileURL(file).href, concurrency: 1 });
  try {
    // The record of an attempt has to outlast a power cut, and what is erased has to be gone.
    await client.executeMultiple(`PRAGMA busy_timeout = ${BLOCKING_WAIT_MS}; PRAGMA journal_mode = WAL;
      PRAGMA synchronous = FULL; PRAGMA secure_delete = ON`);
    return client;
  } catch (error) {
    client.close();
    throw error;
  }
}

/** Throws at once if another process has the write lock. Unlike a prepared statement, it leaves nothing behind. */
async function checkUnlocked(client: Client): Promise<void> {
  try {
    await client.executeMultiple("PRAGMA busy_timeout = 0; BEGIN IMMEDIATE; COMMIT");
  } finally {
    await client.executeMultiple(`PRAGMA busy_timeout = ${BLOCKING_WAIT_MS}`);
  }
}

/** Writes wait for the lock in order, without blocking. Reads continue meanwhile. */
export function connectFile(file: string, lockWaitMs = LOCK_WAIT_MS): Connection {
  const [alone, afterOtherWrites] = [createSerialQueue(), createSerialQueue()];
  let client: Client | undefined;
  keepPrivate(file);

  async function disconnect(): Promise<void> {
    client?.close();
    client = undefined;
  }

  async function tryOnce(statements: Sql[], writes: boolean): Promise<Row[][]> {
    client ??= await open(file);
    if (writes) await checkUnlocked(client);
    try {
      return await runOn(client, statements);
    } catch (error) {
      // The driver never resets a statement that failed. Later writes on its connection would seem to succeed,
      // and be rolled back.
      await disconnect();
      throw error;
    }
  }

  async function keepTrying(statements: Sql[], writes: boolean, deadline: number): Promise<Row[][]> {
    for (let tries = 1; ; tries++) {
      try {
        return await alone(() => tryOnce(statements, writes));
      } catch (error) {
        if (!isLocked(error)) throw error;
        if (performance.now() >= deadline) {
          const message = `Another process has kept the email database locked for ${lockWaitMs / 1000} s.`;
          throw new EmailError(
            "store_unavailable",
            message,
            "Nothing was written. End its open transaction.",
          );
        }
        await sleep(Math.random() * Math.min(2 * tries, LONGEST_POLL_MS));
      }
    }
  }

  return {
    run(statements) {
      const deadline = performance.now() + lockWaitMs;
      if (statements.every(isRead)) return keepTrying(statements, false, deadline);
      return afterOtherWrites(() => keepTrying(statements, true, deadline));
    },
    close: () => afterOtherWrites(() => alone(disconnect)),
  };
}
