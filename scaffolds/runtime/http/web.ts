import type { Handler } from "./handler.js";

export type Route = (args: { request: Request }) => Promise<Response>;

/** A route for React Router or SvelteKit. Their Node servers stall a connection whose last body was left unread. */
export function toRoute(handler: Handler): Route {
  return async ({ request }) => {
    const response = await handler(request);
    if (!request.bodyUsed) request.body?.pipeTo(new WritableStream()).catch(() => {});
    else if (response.status === 413) response.headers.set("connection", "close");
    return response;
  };
}
