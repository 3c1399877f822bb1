import type { Handler } from "./handler.js";

export type Route = (args: { request: Request }) => Promise<Response>;

/**
 * A route for React Router or SvelteKit. Their Node servers stall a connection if a request's body is left unread.
 * So an unread body is discarded, and a body that was read only in part closes the connection.
 */
export function toRoute(handler: Handler): Route {
  return async ({ request }) => {
    const response = await handler(request);
    if (!request.bodyUsed) request.body?.pipeTo(new WritableStream()).catch(() => {});
    else if (response.status === 413) response.headers.set("connection", "close");
    return response;
  };
}
