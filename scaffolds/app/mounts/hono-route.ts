import { handleRequest } from "../lib/automations.js";

export { stopWithServer } from "../../runtime/mail/shutdown.js";

/** Mount at `/api/automations/*`, ahead of `csrf()` and of what reads the body: each route has a guard of its own. */
export function automationsRoute(context: { req: { raw: Request } }): Promise<Response> {
  return handleRequest(context.req.raw);
}
