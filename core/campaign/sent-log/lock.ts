import { existsSync, mkdirSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Client, createClient } from "@libsql/client";
import { errorCode } from "../../host/text-file.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { fingerprint } from "../../../scaffolds/runtime/mail/hash.js";
import { campaignKey } from "./erase.js";
import { unwritable } from "./write.js";

/** The same file by whatever path the log is reached. */
function lockFile(log: string, campaign: string): string {
  mkdirSync(dirname(log), { recursive: true });
  const real = existsSync(log)
    ? realpathSync.native(log)
    : join(realpathSync.native(dirname(log)), basename(log));
  const folder = join(dirname(real), ".email", "locks");
  mkdirSync(folder, { recursive: true });
  return join(folder, `${fingerprint(basename(real).toLowerCase(), campaignKey(campaign))}.lock`);
}

/**
 * Holds a campaign for this process, and gives the way to let go. Node has no file locks, and SQLite does: the
 * system drops one when its process dies, so there is no stale lock to judge by age or by a process id.
 */
export async function lockCampaign(log: string, campaign: string): Promise<() => Promise<void>> {
  let client: Client | undefined;
  try {
    client = createClient({ url: pathToFileURL(lockFile(log, campaign)).href, concurrency: 1 });
    await client.execute("PRAGMA journal_mode = MEMORY");
    const held = await client.transaction("write");
    return () => held.rollback().finally(() => client?.close());
  } catch (error) {
    client?.close();
    if (errorCode(error) !== "SQLITE_BUSY") throw unwritable(log, error);
    throw new EmailError(
      "campaign_running",
      `Another process is already running the campaign ${JSON.stringify(campaign)}.`,
      "Let it finish, or stop it with Ctrl-C, and run this again.",
    );
  }
}
