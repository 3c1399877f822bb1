import type { IncomingMessage, ServerResponse } from "node:http";
import { isAutomationsPath, toNodeListener } from "../../runtime/http/node.js";
import { handleRequest } from "../lib/automations.js";

export { stopWithServer } from "../../runtime/mail/shutdown.js";

const listener = toNodeListener(handleRequest);

/**
 * Serves the routes under `/api/automations`. As the first `onRequest` hook, it runs ahead of the app's body parsers
 * and its CSRF check: each route has a guard of its own.
 */
export async function automationsRoute(
  request: { raw: IncomingMessage },
  reply: { raw: ServerResponse; hijack(): unknown },
): Promise<void> {
  if (!isAutomationsPath(request.raw.url)) return;
  reply.hijack();
  await listener(request.raw, reply.raw);
}
