import { readBody } from "../http/body.js";
import { HttpError, wrongMethod } from "../http/reply.js";
import type { Env } from "../mail/message.js";
import { type Button, page } from "./page.js";
import { type Claim, unsubscribeSecrets, verifyToken } from "./token.js";

/** Where opt-outs are kept. No topic means all marketing mail. Doing either twice changes nothing. */
export interface OptOuts {
  add(address: string, topic: string | undefined): Promise<void>;
  remove(address: string, topic: string | undefined): Promise<void>;
}

export interface UnsubscribeOptions {
  env: Env;
  optOuts: OptOuts;
  /** Gets a failure of the storage, which the reader isn't shown. */
  report(error: unknown): void;
}

const REPLY = "If it still doesn't work, reply to the email and ask to be removed.";
const STILL_SENT = "Account emails, such as receipts and password resets, still arrive.";

/** Only POST changes anything, because link scanners follow every GET. It never redirects. */
export async function handleUnsubscribe(request: Request, options: UnsubscribeOptions): Promise<Response> {
  if (!["GET", "HEAD", "POST"].includes(request.method)) return wrongMethod(["GET", "HEAD", "POST"]);
  const response = await respond(request, options).catch((error: unknown) => {
    if (!(error instanceof HttpError)) options.report(error);
    const status = error instanceof HttpError ? error.status : 500;
    return page(status, { title: "That didn't work", text: `Please try again in a moment. ${REPLY}` });
  });
  return request.method === "HEAD" ? new Response(null, response) : response;
}

async function respond(request: Request, { env, optOuts }: UnsubscribeOptions): Promise<Response> {
  const secrets = unsubscribeSecrets(env);
  if (secrets.length === 0) {
    return page(503, { title: "This page isn't available", text: `Please try again later. ${REPLY}` });
  }
  const query = new URL(request.url).searchParams;
  const claim = verifyToken(query.get("t") ?? "", secrets);
  if (!claim) {
    return page(401, {
      title: "This link isn't valid",
      text: `Open it again straight from the email. ${REPLY}`,
    });
  }
  if (request.method !== "POST") return offer(claim, query);

  // The choice is in the query, so a mailbox's one-click POST needs no form parser, in either encoding.
  if (!request.bodyUsed) await readBody(request);
  const { address } = claim;
  const scope = query.get("scope") === "all" ? "all" : "topic";
  const topic = scope === "all" ? undefined : claim.topic;
  if (query.get("action") === "undo") {
    await optOuts.remove(address, topic);
    return page(200, {
      title: "Unsubscribe undone",
      address,
      text: `You're no longer unsubscribed from ${describe(topic)}.`,
      buttons: [button("Unsubscribe again", query, scope, "unsubscribe")],
    });
  }
  await optOuts.add(address, topic);
  return page(200, {
    title: "You're unsubscribed",
    address,
    text: `We've stopped ${describe(topic)}. ${STILL_SENT}`,
    buttons: [
      button("Undo", query, scope, "undo"),
      ...(topic ? [button("Unsubscribe from everything", query, "all", "unsubscribe")] : []),
    ],
  });
}

function offer({ address, topic }: Claim, query: URLSearchParams): Response {
  const everything = button(
    topic ? "Unsubscribe from everything" : "Unsubscribe",
    query,
    "all",
    "unsubscribe",
  );
  const first = topic ? button(`Unsubscribe from “${topic}”`, query, "topic", "unsubscribe") : everything;
  return page(200, {
    title: "Unsubscribe?",
    address,
    text: `${topic ? "Stop this kind of email, or" : "This stops"} all marketing emails. ${STILL_SENT}`,
    buttons: [{ ...first, primary: true }, ...(topic ? [everything] : [])],
  });
}

function describe(topic: string | undefined): string {
  return topic ? `“${topic}” emails` : "all marketing emails";
}

function button(label: string, query: URLSearchParams, scope: string, action: string): Button {
  const next = new URLSearchParams(query);
  next.set("scope", scope);
  next.set("action", action);
  // Relative, so that it holds behind a proxy that changes the host or the path.
  return { label, action: `?${next}` };
}
