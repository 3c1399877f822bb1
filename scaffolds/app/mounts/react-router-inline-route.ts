import { type Route, toRoute } from "../../runtime/http/web.js";
import { stopWithServer } from "../../runtime/mail/shutdown.js";
import { handleRequest, startWorker } from "../lib/automations.js";

/** The server loads every route as it starts. The browser's build drops `loader`, and this with it. */
function withWorker(route: Route): Route {
  // Prerendering loads the server too, and a build must send no mail.
  if (!process.env.IS_RR_BUILD_REQUEST) startWorker().then(stopWithServer, console.error);
  return route;
}

export const loader = withWorker(toRoute(handleRequest));
export const action = toRoute(handleRequest);
