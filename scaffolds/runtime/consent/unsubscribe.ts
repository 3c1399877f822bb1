import { readBody } from "../http/body.js";
import { HttpError, wrongMethod } from "../http/reply.js";
import type { Env } from "../mail/message.js";
import { type PageButton, type PageView, pageResponse, type UnsubscribePageOptions } from "./page.js";
import { unsubscribeSecrets, verifyToken } from "./token.js";

/** Stores opt-outs. No topic means all marketing mail. Both methods are idempotent. */
export interface OptOuts {
  add(address: string, topic: string | undefined): Promise<void>;
  remove(address: string, topic: string | undefined): Promise<void>;
}

export interface UnsubscribeOptions {
  env: Env;
  optOuts: OptOuts;
  /** The page's words and look. */
  unsubscribePage?: UnsubscribePageOptions | undefined;
  /** Gets each error of the store or of a custom page. The reader never sees its message. */
  report(error: unknown): void;
}

type UnsubscribeResult = [status: number, view: PageView];

/** Only POST changes anything, because link scanners follow every GET. It never redirects. */
export async function handleUnsubscribe(request: Request, options: UnsubscribeOptions): Promise<Response> {
  if (!["GET", "HEAD", "POST"].includes(request.method)) return wrongMethod(["GET", "HEAD", "POST"]);
  const [status, view] = await applyUnsubscribe(request, options).catch(
    (error: unknown): UnsubscribeResult => {
      if (error instanceof HttpError) return [error.status, { state: "error" }];
      options.report(error);
      return [500, { state: "error" }];
    },
  );
  // A broken custom page must not stop anyone from unsubscribing.
  const response = await pageResponse(status, view, options.unsubscribePage).catch((error: unknown) => {
    options.report(error);
    return pageResponse(status, view);
  });
  return request.method === "HEAD" ? new Response(null, response) : response;
}

async function applyUnsubscribe(
  request: Request,
  { env, optOuts }: UnsubscribeOptions,
): Promise<UnsubscribeResult> {
  const secrets = unsubscribeSecrets(env);
  if (secrets.length === 0) return [503, { state: "unavailable" }];
  const query = new URL(request.url).searchParams;
  const claim = verifyToken(query.get("t") ?? "", secrets);
  if (!claim) return [401, { state: "invalidLink" }];
  const { address } = claim;

  function button(label: PageButton["label"], scope: "all" | "topic", action = "unsubscribe"): PageButton {
    const next = new URLSearchParams(query);
    next.set("scope", scope);
    next.set("action", action);
    // A relative URL still works behind a proxy that changes the host or the path.
    return { label, action: `?${next}` };
  }
  const unsubscribeAll = button("unsubscribeAllButton", "all");

  if (request.method !== "POST") {
    const buttons = claim.topic
      ? [{ ...button("unsubscribeTopicButton", "topic"), primary: true }, unsubscribeAll]
      : [{ ...button("unsubscribeButton", "all"), primary: true }];
    return [200, { state: "confirm", address, topic: claim.topic, buttons }];
  }

  // The body is read and dropped. The choice is in the query, so a one-click POST needs no form parser.
  if (!request.bodyUsed) await readBody(request);
  const scope = query.get("scope") === "all" ? "all" : "topic";
  const topic = scope === "all" ? undefined : claim.topic;
  if (query.get("action") === "undo") {
    await optOuts.remove(address, topic);
    return [200, { state: "undone", address, topic, buttons: [button("unsubscribeAgainButton", scope)] }];
  }
  await optOuts.add(address, topic);
  const undo = button("undoButton", scope, "undo");
  return [200, { state: "unsubscribed", address, topic, buttons: topic ? [undo, unsubscribeAll] : [undo] }];
}
