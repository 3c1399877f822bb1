import type { RequestListener } from "node:http";
import { isAutomationsPath, toNodeListener } from "../../runtime/http/node.js";
import { handleRequest } from "../lib/automations.js";

export { stopWithServer } from "../../runtime/mail/shutdown.js";

/** Serves the routes under `/api/automations`. */
export const automationsRoute = toNodeListener(handleRequest);

/** Wraps the listener of `createServer`, which gets every other request. */
export function withAutomations(listener: RequestListener): RequestListener {
  return (request, response) =>
    isAutomationsPath(request.url) ? automationsRoute(request, response) : listener(request, response);
}
