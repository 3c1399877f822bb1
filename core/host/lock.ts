import { pathToFileURL } from "node:url";
import { errorCode } from "./text-file.js";

/**
 * Takes the lock in this file, and returns the function that releases it. Undefined if it is taken. Node has no file
 * locks, so this uses SQLite's. The system releases that lock when the process dies, so it is never stale.
 */
export async function tryLock(file: string): Promise<(() => Promise<void>) | undefined> {
  const { createClient } = await import("@libsql/client");
  const client = createClient({ url: pathToFileURL(file).href, concurrency: 1 });
  try {
    await client.execute("PRAGMA journal_mode = MEMORY");
    const held = await client.transaction("write");
    return () => held.rollback().finally(() => client.close());
  } catch (error) {
    client.close();
    if (errorCode(error) === "SQLITE_BUSY") return undefined;
    throw error;
  }
}
