import { requireBearer } from "../http/guard.js";
import { HttpError, json, wrongMethod } from "../http/reply.js";
import type { Env } from "../mail/message.js";

export type ListPage = (paging: { limit: number; cursor?: string | undefined }) => Promise<{
  emails: string[];
  /** For people who were erased: SHA-256 of the lower-case address, in hex. */
  hashes?: string[] | undefined;
  cursor?: string | undefined;
}>;

const LARGEST_PAGE = 1000;

export function asksForList(request: Request): boolean {
  return new URL(request.url).searchParams.has("suppressed");
}

/** The suppression list, a page at a time, for a campaign that is sent from another machine. */
export async function handleList(request: Request, env: Env, listPage: ListPage): Promise<Response> {
  if (request.method !== "GET") return wrongMethod(["GET"]);
  requireBearer(request, env, "SUPPRESSION_CHECK_TOKEN");
  const query = new URL(request.url).searchParams;
  const limit = Number(query.get("limit") ?? LARGEST_PAGE);
  if (!Number.isInteger(limit) || limit < 1) {
    throw new HttpError(400, "invalid_query", "The limit is no whole number above 0.", "limit");
  }
  const page = await listPage({
    limit: Math.min(limit, LARGEST_PAGE),
    cursor: query.get("cursor") || undefined,
  });
  return json(200, { ...page, cursor: page.cursor ?? "", done: page.cursor === undefined });
}
