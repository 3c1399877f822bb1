import type { IncomingMessage, ServerResponse } from "node:http";
import { REBUILT_BODY } from "./body.js";
import type { Handler } from "./handler.js";

/** What Express, NestJS and their body parsers add. */
type NodeRequest = IncomingMessage & { originalUrl?: string; body?: unknown; rawBody?: unknown };

/** A `node:http` listener that also serves as Express middleware. */
export function toNodeListener(
  handler: Handler,
): (request: NodeRequest, response: ServerResponse) => Promise<void> {
  return async (request, response) => {
    try {
      const reply = await handler(toRequest(request));
      const body = Buffer.from(await reply.arrayBuffer());
      response.statusCode = reply.status;
      reply.headers.forEach((value, name) => void response.setHeader(name, value));
      response.end(body);
    } catch {
      // The handler answers its own errors, so this is a request that fetch's classes refuse, such as TRACE.
      response.statusCode = 400;
      response.end();
    }
    // What is left of a refused body is thrown away: closing on it could lose the client our answer.
    request.removeAllListeners("data").resume();
  };
}

function toRequest(request: NodeRequest): Request {
  const { method = "GET" } = request;
  const headers = new Headers();
  for (const [name, value] of Object.entries(request.headers)) {
    // HTTP/2's pseudo-headers are no valid names.
    if (value !== undefined && !name.startsWith(":")) headers.set(name, String(value));
  }
  const body = method === "GET" || method === "HEAD" ? null : bodyOf(request, headers);
  // A variable, because the DOM's types don't know `duplex`.
  const init = { method, headers, body, duplex: "half" as const };
  // The handler reads only the path and the query, so the Host header needn't be trusted.
  return new Request(new URL(request.originalUrl ?? request.url ?? "/", "http://localhost"), init);
}

function bodyOf(request: NodeRequest, headers: Headers): ReadableStream<Uint8Array> | Blob {
  if (!request.readableEnded) return streamOf(request);
  const kept = request.rawBody ?? request.body;
  if (kept instanceof Uint8Array) return new Blob([new Uint8Array(kept)]);
  if (typeof kept === "string") return new Blob([kept]);
  headers.set(REBUILT_BODY, "1");
  return new Blob([JSON.stringify(kept ?? null)]);
}

/** Reads one chunk each time the handler asks, so that its size limit bounds the memory used. */
function streamOf(request: IncomingMessage): ReadableStream<Uint8Array> {
  return new ReadableStream({
    start(controller) {
      request.pause().on("data", (chunk: Buffer) => {
        request.pause();
        controller.enqueue(chunk);
      });
      request.once("end", () => controller.close()).once("error", (error) => controller.error(error));
    },
    pull: () => void request.resume(),
  });
}

/** Whether a request's path, with or without its query, is one of the email routes. */
export function isAutomationsPath(path: string | undefined): boolean {
  return /^\/api\/automations($|[/?])/.test(path ?? "");
}
