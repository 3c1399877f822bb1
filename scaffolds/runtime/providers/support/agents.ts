// HTTP agents that tell a failure to connect from a lost answer. The first is retried, and the second must not be.
// An error's code isn't enough for that: a timeout or an ECONNRESET looks the same before and after the handshake.
import { type AgentOptions, Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import type { Duplex } from "node:stream";

export interface Agents {
  httpAgent: HttpAgent;
  httpsAgent: HttpAgent;
}

/** Node documents `createConnection` as the method for a custom agent to override. Older @types/node leave it out. */
type AgentClass = new (options: AgentOptions) => HttpAgent & { createConnection(...args: unknown[]): Duplex };

// We close an idle connection before the server does. If it closed one just as a request left, that mail would be in doubt.
const IDLE_SOCKET_MS = 4000;

const connectErrors = new WeakSet<Error>();

/** Whether the error came before the connection and its TLS handshake were complete, so that no request left. */
export function neverConnected(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return connectErrors.has(error) || neverConnected(error.cause);
}

/** Connecting gets half of the attempt's `timeoutMs`, so that it fails first and with its own error. */
export function createAgents(timeoutMs: number): Agents {
  return {
    httpAgent: createAgent(HttpAgent as AgentClass, "connect", timeoutMs / 2),
    httpsAgent: createAgent(HttpsAgent as AgentClass, "secureConnect", timeoutMs / 2),
  };
}

export function destroyAgents({ httpAgent, httpsAgent }: Agents): void {
  httpAgent.destroy();
  httpsAgent.destroy();
}

function createAgent(Base: AgentClass, readyEvent: string, connectMs: number): HttpAgent {
  class ConnectAwareAgent extends Base {
    override createConnection(...args: unknown[]): Duplex {
      const socket = super.createConnection(...args);
      const timer = setTimeout(
        () => socket.destroy(new Error(`no connection in ${connectMs} ms`)),
        connectMs,
      );
      const remember = (error: Error): void => void connectErrors.add(error);
      socket.on("error", remember).once("close", () => clearTimeout(timer));
      return socket.once(readyEvent, () => {
        clearTimeout(timer);
        socket.off("error", remember);
      });
    }
  }
  return new ConnectAwareAgent({ keepAlive: true, timeout: IDLE_SOCKET_MS });
}
