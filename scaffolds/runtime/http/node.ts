import type { IncomingMessage, ServerResponse } from "node:http";
import { REBUILT_BODY } from "./body.js";
import type { Handler } from "./handler.js";

/** With the fields that Express, NestJS and their body parsers add. */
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
      // The handler never throws. This is a request that `new Request` refuses, such as one with the method TRACE.
      response.statusCode = 400;
      response.end();
    }
    // Discards any unread body. If the connection were closed instead, the client might not get the response.
    request.removeAllListeners("data").resume();
  };
}

function toRequest(request: NodeRequest): Request {
  const { method = "GET" } = request;
  const headers = new Headers();
  for (const [name, value] of Object.entries(request.headers)) {
    // `Headers` refuses HTTP/2's pseudo-headers, such as `:path`.
    if (value !== undefined && !name.startsWith(":")) headers.set(name, String(value));
  }
  const body = method === "GET" || method === "HEAD" ? null : bodyOf(request, headers);
  // Not written inline, because the DOM's types don't have `duplex`.
  const init = { method, headers, body, duplex: "half" as const };
  // The handler reads only the path and the query, so the untrusted Host header isn't used.
  return new Request(new URL(request.originalUrl ?? request.url ?? "/", "http://localhost"), init);
}

function bodyOf(request: NodeRequest, headers: Headers): ReadableStream<Uint8Array> | Blob {
  if (!request.readableEnded) return streamOf(request);
  const consumed = request.rawBody ?? request.body;
  if (consumed instanceof Uint8Array) return new Blob([new Uint8Array(consumed)]);
  if (typeof consumed === "string") return new Blob([consumed]);
  headers.set(REBUILT_BODY, "1");
  return new Blob([JSON.stringify(consumed ?? null)]);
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
