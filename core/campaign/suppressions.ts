import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod/v4";
import { EmailError, messageOf, redact } from "../../scaffolds/runtime/mail/errors.js";
import type { Env } from "../../scaffolds/runtime/mail/message.js";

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

export type RemotePage = z.infer<typeof pageSchema>;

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
  // A redirect would take the token elsewhere.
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

async function readPages(address: string, token: string, take: (page: RemotePage) => void): Promise<void> {
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address))
    throw new Error("SUPPRESSION_CHECK_URL is no http(s) address");
  const url = new URL(address);
  url.searchParams.set("suppressed", "1");
  url.searchParams.set("limit", "1000");
  const cursors = new Set([""]);
  while (cursors.size <= MAX_PAGES) {
    const page = await fetchPage(url, token);
    take(page);
    if (page.done) return;
    const cursor = String(page.cursor ?? "");
    if (cursors.has(cursor)) throw new Error("a page that isn't the last gave no new cursor");
    cursors.add(cursor);
    url.searchParams.set("cursor", cursor);
  }
  throw new Error(`it has more than ${MAX_PAGES} pages`);
}

/** False where none is set. Throws unless it was read to its end. */
export async function readRemoteList(env: Env, take: (page: RemotePage) => void): Promise<boolean> {
  const [url, token] = [env.SUPPRESSION_CHECK_URL?.trim(), env.SUPPRESSION_CHECK_TOKEN?.trim()];
  // An app that serves the list holds the token alone.
  if (!url) return false;
  try {
    if (!token) throw new Error("SUPPRESSION_CHECK_TOKEN is not set");
    await readPages(url, token, take);
    return true;
  } catch (error) {
    throw new EmailError(
      "suppression_failed",
      `The remote suppression list can't be read whole: ${redact(messageOf(error), env)}. Nothing was sent.`,
      "Check SUPPRESSION_CHECK_URL and SUPPRESSION_CHECK_TOKEN, and that the server has the same token.",
    );
  }
}
