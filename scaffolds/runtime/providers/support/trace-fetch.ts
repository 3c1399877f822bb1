import { randomUUID } from "node:crypto";
import { subscribe, unsubscribe } from "node:diagnostics_channel";

export interface FetchTrace {
  /** False only when it is certain that nothing was written to a connection. */
  mayHaveLeft: boolean;
  status?: number | undefined;
  error?: Error | undefined;
}

interface UndiciEvent {
  request: { headers: unknown };
  response?: { statusCode: number };
  error?: Error;
}

const REQUEST_CREATED = "undici:request:create";
const HEADERS_WRITTEN = "undici:client:sendHeaders";
const FETCH_CHANNELS = [REQUEST_CREATED, HEADERS_WRITTEN, "undici:request:headers", "undici:request:error"];

/**
 * Tells how far a `fetch` got, for an SDK that reports all network failures in the same way. It only listens to the
 * diagnostics channels that undici documents, and finds the request by the headers given to `run`. On a runtime
 * without those channels, `mayHaveLeft` is always true.
 */
export async function traceFetch<T>(
  run: (headers: Record<string, string>) => Promise<T>,
): Promise<[T, FetchTrace]> {
  const id = randomUUID();
  const seen = new Set<string | symbol>();
  const found: Omit<FetchTrace, "mayHaveLeft"> = {};
  const listen = (event: unknown, channel: string | symbol): void => {
    // Node types every channel's message as unknown; undici documents this shape.
    const { request, response, error } = event as UndiciEvent;
    if (!String(request.headers).includes(id)) return;
    seen.add(channel);
    found.status ??= response?.statusCode;
    found.error ??= error;
  };
  for (const channel of FETCH_CHANNELS) subscribe(channel, listen);
  try {
    const result = await run({ "X-Attempt-Id": id });
    return [result, { ...found, mayHaveLeft: seen.has(HEADERS_WRITTEN) || !seen.has(REQUEST_CREATED) }];
  } finally {
    for (const channel of FETCH_CHANNELS) unsubscribe(channel, listen);
  }
}
