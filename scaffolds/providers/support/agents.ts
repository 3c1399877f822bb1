import { Agent as HttpAgent } from "node:http";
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

/** Connecting gets half of the time, so that it runs out before the attempt does and is known as the cause. */
export function createAgents(timeoutMs: number): Agents {
  const options = { keepAlive: true, timeout: IDLE_MS };
  return {
    httpAgent: watch(new HttpAgent(options), "connect", timeoutMs / 2),
    httpsAgent: watch(new HttpsAgent(options), "secureConnect", timeoutMs / 2),
  };
}

export function destroyAgents({ httpAgent, httpsAgent }: Agents): void {
  httpAgent.destroy();
  httpsAgent.destroy();
}

function watch<T extends HttpAgent>(agent: T, ready: string, connectMs: number): T {
  // Node documents `createConnection` on agents, but older @types/node leave it out.
  const hook = agent as unknown as { createConnection(...args: unknown[]): Duplex };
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
