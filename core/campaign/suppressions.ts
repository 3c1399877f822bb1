import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod/v4";
import { addressKey } from "../../scaffolds/runtime/mail/address.js";
import { EmailError, messageOf, redact } from "../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";
import { type AddressTable, idFromHash, idOf, SUPPRESSED } from "./address-table.js";
import { type AppStore, forEachSuppression } from "./app-store.js";
import type { CampaignContext } from "./campaign.js";

const ATTEMPTS = 3;
const TIMEOUT_MS = 30_000;
const MAX_PAGES = 100_000;
const MAX_PAGE_BYTES = 32 * 1024 * 1024;

const pageSchema = z.object({
  emails: z.array(z.string()),
  hashes: z.array(z.string().regex(/^[\da-f]{64}$/i)).default([]),
  cursor: z.union([z.string(), z.number()]).nullish(),
  done: z.boolean(),
});

type RemotePage = z.infer<typeof pageSchema>;

async function bodyOf(response: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > MAX_PAGE_BYTES) throw new Error("a page is larger than 32 MB");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

async function fetchPage(url: URL, token: string, attempt = 1): Promise<RemotePage> {
  // A redirect could send the token to another host.
  const request = { headers: { authorization: `Bearer ${token}` }, redirect: "manual" } as const;
  const response = await fetch(url, { ...request, signal: AbortSignal.timeout(TIMEOUT_MS) }).catch(
    (error: Error) => error,
  );
  if (response instanceof Error || response.status !== 200) {
    const status = response instanceof Error ? undefined : response.status;
    if (!(response instanceof Error)) await response.body?.cancel();
    if (attempt < ATTEMPTS && (status === undefined || status === 429 || status >= 500)) {
      return sleep(200 * attempt).then(() => fetchPage(url, token, attempt + 1));
    }
    throw new Error(
      response instanceof Error
        ? messageOf(response.cause ?? response) || "no connection"
        : `it answered ${status}`,
    );
  }
  const body = await bodyOf(response);
  try {
    return pageSchema.parse(JSON.parse(body));
  } catch {
    throw new Error('its answer isn\'t {"emails":[…],"cursor":"…","done":true}');
  }
}

async function readPages(address: string, token: string, onPage: (page: RemotePage) => void): Promise<void> {
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address))
    throw new Error("SUPPRESSION_CHECK_URL is not an http(s) URL");
  const url = new URL(address);
  url.searchParams.set("suppressed", "1");
  url.searchParams.set("limit", "1000");
  const cursors = new Set([""]);
  while (cursors.size <= MAX_PAGES) {
    const page = await fetchPage(url, token);
    onPage(page);
    if (page.done) return;
    const cursor = String(page.cursor ?? "");
    if (cursors.has(cursor)) throw new Error("a page that isn't the last gave no new cursor");
    cursors.add(cursor);
    url.searchParams.set("cursor", cursor);
  }
  throw new Error(`it has more than ${MAX_PAGES} pages`);
}

/** Returns false if no remote list is set. Throws unless it read every page. */
async function readRemoteList(env: Env, onPage: (page: RemotePage) => void): Promise<boolean> {
  const [url, token] = [env.SUPPRESSION_CHECK_URL?.trim(), env.SUPPRESSION_CHECK_TOKEN?.trim()];
  // A token with no URL is normal: the app that serves the list has only the token.
  if (!url) return false;
  try {
    if (!token) throw new Error("SUPPRESSION_CHECK_TOKEN is not set");
    await readPages(url, token, onPage);
    return true;
  } catch (error) {
    throw new EmailError(
      "suppression_failed",
      `The remote suppression list can't be read to its end: ${redact(messageOf(error), env)}. Nothing was sent.`,
      "Check SUPPRESSION_CHECK_URL and SUPPRESSION_CHECK_TOKEN, and that the server has the same token.",
    );
  }
}

/** Flags in `table` everyone who is suppressed from all marketing mail, or from `topic`. Returns the names of the lists that it read. */
export async function markSuppressed(
  { env, database }: CampaignContext,
  { store }: AppStore,
  table: AddressTable,
  topic: string | undefined,
): Promise<string[]> {
  const hasRemote = await readRemoteList(env, ({ emails, hashes }) => {
    for (const email of emails) table.change(idOf(addressKey(email)), SUPPRESSED);
    for (const hash of hashes) table.change(idFromHash(hash), SUPPRESSED);
  });
  const remote = hasRemote ? ["the remote list"] : [];
  if (!store) return remote;

  await forEachSuppression(store, (entry) => {
    if (entry.topic && entry.topic !== topic && entry.reason !== "bounced") return;
    const id = entry.address === undefined ? idFromHash(entry.hash) : idOf(addressKey(entry.address));
    table.change(id, SUPPRESSED);
  });
  return [database, ...remote];
}
