import { toRoute } from "../../runtime/http/web.js";
import { handleRequest } from "../lib/automations.js";

export const loader = toRoute(handleRequest);
export const action = toRoute(handleRequest);
