import { requireBearer } from "../http/guard.js";
import { HttpError, jsonReply, wrongMethod } from "../http/reply.js";
import type { Env } from "../mail/message.js";

export type ListPage = (paging: { limit: number; cursor?: string | undefined }) => Promise<{
  emails: string[];
  /** For people whose data was erased: the SHA-256 of the lower-case address, in hex. */
  hashes?: string[] | undefined;
  cursor?: string | undefined;
}>;

const MAX_PAGE_SIZE = 1000;

export function asksForList(request: Request): boolean {
  return new URL(request.url).searchParams.has("suppressed");
}

/** Serves the suppression list in pages, to a campaign that runs on another machine. */
export async function handleList(request: Request, env: Env, listPage: ListPage): Promise<Response> {
  if (request.method !== "GET") return wrongMethod(["GET"]);
  requireBearer(request, env, "SUPPRESSION_CHECK_TOKEN");
  const query = new URL(request.url).searchParams;
  const limit = Number(query.get("limit") ?? MAX_PAGE_SIZE);
  if (!Number.isInteger(limit) || limit < 1) {
    const message = `\`limit\` must be a positive integer, got ${query.get("limit")?.slice(0, 40)}.`;
    throw new HttpError(400, "invalid_query", message, "limit");
  }
  const page = await listPage({
    limit: Math.min(limit, MAX_PAGE_SIZE),
    cursor: query.get("cursor") || undefined,
  });
  return jsonReply(200, { ...page, cursor: page.cursor ?? "", done: page.cursor === undefined });
}
