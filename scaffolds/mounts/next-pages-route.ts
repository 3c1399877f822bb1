import { handleRequest } from "../lib/automations.js";
import { toNodeListener } from "./node.js";

// A webhook's signature covers the raw bytes.
export const config = { api: { bodyParser: false } };

export default toNodeListener(handleRequest);
