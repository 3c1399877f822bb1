import { toNodeListener } from "../../runtime/http/node.js";
import { handleRequest } from "../lib/automations.js";

// A webhook's signature covers the raw bytes.
export const config = { api: { bodyParser: false } };

export default toNodeListener(handleRequest);
