import { toNodeListener } from "../mounts/node.js";
import { handleRequest } from "./automations.js";

export { stopWithServer } from "../mounts/worker.js";

/** Mount at `/api/automations`, ahead of any body parser: a webhook's signature covers the raw bytes. */
export const automationsRoute = toNodeListener(handleRequest);
