import { VERSION } from "@sveltejs/kit";

export { stopWithServer } from "../../runtime/mail/shutdown.js";

interface Input {
  event: { request: Request; url: URL; route: { id: string | null }; isRemoteRequest?: boolean };
  resolve(event: never): Response | Promise<Response>;
}

const ROUTE = "/api/automations/[...path]";
const FORM_TYPES = [
  "application/x-www-form-urlencoded",
  "multipart/form-data",
  "text/plain",
  "application/x-sveltekit-formdata",
  // Version 3 also refuses these, and a request with no type.
  ...(Number.parseInt(VERSION, 10) >= 3 ? ["text/ping", ""] : []),
];

/**
 * Whether SvelteKit will answer with the email route, and with nothing of the app's. `route.id` alone doesn't say so:
 * for a remote function, it and `url` come from a header that the client chose. Only `request.url` is the real address.
 */
function isEmailRoute({ request, url, route, isRemoteRequest }: Input["event"]): boolean {
  return route.id === ROUTE && !isRemoteRequest && new URL(request.url).pathname === url.pathname;
}

function isCrossSiteForm({ request, url }: Input["event"], trustedOrigins: string[]): boolean {
  const type = request.headers.get("content-type")?.split(";")[0]?.trim().toLowerCase() ?? "";
  const origin = request.headers.get("origin") ?? "";
  return (
    ["POST", "PUT", "PATCH", "DELETE"].includes(request.method) &&
    FORM_TYPES.includes(type) &&
    ![url.origin, ...trustedOrigins].includes(origin)
  );
}

/**
 * SvelteKit's CSRF check, for every route but the email ones. A mailbox's one-click unsubscribe is a form with no
 * Origin, which the built-in check refuses before any hook runs. So the config hands the job to this, with
 * `csrf: { trustedOrigins: ["*"] }`. Remove neither without the other.
 */
export function withOriginCheck<I extends Input = Input>(
  handle?: (input: I) => Response | Promise<Response>,
  trustedOrigins: string[] = [],
): (input: I) => Response | Promise<Response> {
  return (input) => {
    const { event } = input;
    // `resolve` takes the very event that it came with.
    const proceed = (): Response | Promise<Response> => input.resolve(event as never);
    if (isEmailRoute(event)) return proceed();
    if (isCrossSiteForm(event, trustedOrigins)) {
      return new Response(`Cross-site ${event.request.method} form submissions are forbidden`, {
        status: 403,
      });
    }
    return handle ? handle(input) : proceed();
  };
}
