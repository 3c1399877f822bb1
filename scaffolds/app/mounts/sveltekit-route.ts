import { toRoute } from "../../runtime/http/web.js";
import { handleRequest } from "../lib/automations.js";

export const prerender = false;
// Schedulers, mailboxes and providers follow no redirect.
export const trailingSlash = "ignore";

export const fallback = toRoute(handleRequest);
