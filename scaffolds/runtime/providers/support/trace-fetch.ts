import { randomUUID } from "node:crypto";
import { subscribe, unsubscribe } from "node:diagnostics_channel";

export interface Trace {
  /** False only when it is certain that nothing was written to a connection. */
  mayHaveLeft: boolean;
  status?: number | undefined;
  error?: Error | undefined;
}

interface FetchEvent {
  request: { headers: unknown };
  response?: { statusCode: number };
  error?: Error;
}

const CREATED = "undici:request:create";
const WRITTEN = "undici:client:sendHeaders";
const CHANNELS = [CREATED, WRITTEN, "undici:request:headers", "undici:request:error"];

/**
 * Tells how far a `fetch` got, for an SDK that reports every network failure alike. The request must carry
 * the given headers. On a runtime without Node's diagnostics, it always counts as having left.
 */
export async function traceFetch<T>(
  run: (headers: Record<string, string>) => Promise<T>,
): Promise<[T, Trace]> {
  const id = randomUUID();
  const seen = new Set<string | symbol>();
  const found: Omit<Trace, "mayHaveLeft"> = {};
  const listen = (event: unknown, channel: string | symbol): void => {
    // Node types every channel's message as unknown; undici documents this shape.
    const { request, response, error } = event as FetchEvent;
    if (!String(request.headers).includes(id)) return;
    seen.add(channel);
    found.status ??= response?.statusCode;
    found.error ??= error;
  };
  for (const channel of CHANNELS) subscribe(channel, listen);
  try {
    const result = await run({ "X-Attempt-Id": id });
    return [result, { ...found, mayHaveLeft: seen.has(WRITTEN) || !seen.has(CREATED) }];
  } finally {
    for (const channel of CHANNELS) unsubscribe(channel, listen);
  }
}
