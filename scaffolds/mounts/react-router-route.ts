import { handleRequest } from "../lib/automations.js";
import { toRoute } from "./web.js";

export const loader = toRoute(handleRequest);
export const action = toRoute(handleRequest);
