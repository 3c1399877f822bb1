import { type ClientRequest, Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import type { Duplex } from "node:stream";

export interface Agents {
  httpAgent: HttpAgent;
  httpsAgent: HttpsAgent;
}

// Shorter than servers keep a connection: one that they close under a request leaves its mail in doubt.
const IDLE_MS = 4000;

const connectErrors = new WeakSet<Error>();

/** Whether the error came before the connection, TLS included, was up: then no byte of the request left. */
export function neverConnected(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return connectErrors.has(error) || neverConnected(error.cause);
}

/** They end a request after `timeoutMs`. Connecting gets half of that, so that it is known as the cause. */
export function createAgents(timeoutMs: number): Agents {
  const options = { keepAlive: true, timeout: IDLE_MS };
  return {
    httpAgent: watch(new HttpAgent(options), "connect", timeoutMs),
    httpsAgent: watch(new HttpsAgent(options), "secureConnect", timeoutMs),
  };
}

export function destroyAgents({ httpAgent, httpsAgent }: Agents): void {
  httpAgent.destroy();
  httpsAgent.destroy();
}

function watch<T extends HttpAgent>(agent: T, ready: string, timeoutMs: number): T {
  // Every agent has these two methods, but @types/node leaves them out.
  const hook = agent as unknown as {
    addRequest(request: ClientRequest, ...args: unknown[]): void;
    createConnection(...args: unknown[]): Duplex;
  };
  const add = hook.addRequest.bind(agent);
  hook.addRequest = (request, ...args) => {
    add(request, ...args);
    const timer = setTimeout(() => request.destroy(new Error(`timed out after ${timeoutMs} ms`)), timeoutMs);
    request.on("close", () => clearTimeout(timer));
  };

  const connectMs = timeoutMs / 2;
  const create = hook.createConnection.bind(agent);
  hook.createConnection = (...args) => {
    const socket = create(...args);
    const timer = setTimeout(() => socket.destroy(new Error(`no connection in ${connectMs} ms`)), connectMs);
    const mark = (error: Error): void => void connectErrors.add(error);
    socket.on("error", mark).once("close", () => clearTimeout(timer));
    return socket.once(ready, () => {
      clearTimeout(timer);
      socket.off("error", mark);
    });
  };
  return agent;
}
