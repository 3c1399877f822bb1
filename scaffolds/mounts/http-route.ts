import type { RequestListener } from "node:http";
import { handleRequest } from "../lib/automations.js";
import { toNodeListener } from "./node.js";
import { isAutomationsPath } from "./paths.js";

export { stopWithServer } from "./worker.js";

/** Serves the routes under `/api/automations`. */
export const automationsRoute = toNodeListener(handleRequest);

/** Wraps the listener of `createServer`, which gets every other request. */
export function withAutomations(listener: RequestListener): RequestListener {
  return (request, response) =>
    isAutomationsPath(request.url) ? automationsRoute(request, response) : listener(request, response);
}
