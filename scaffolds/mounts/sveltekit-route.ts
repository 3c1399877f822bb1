import { handleRequest } from "../lib/automations.js";
import { toRoute } from "./web.js";

export const prerender = false;

export const fallback = toRoute(handleRequest);
