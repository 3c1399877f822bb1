import { toNodeListener } from "../../runtime/http/node.js";
import { handleRequest } from "./automations.js";

export { stopWithServer } from "../../runtime/mail/shutdown.js";

/** Mount at `/api/automations`, ahead of any body parser: a webhook's signature covers the raw bytes. */
export const automationsRoute = toNodeListener(handleRequest);
