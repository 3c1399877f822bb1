// HTTP agents that tell a failure to connect from a lost answer. The first is retried, and the second must not be.
// An error's code isn't enough for that: a timeout or an ECONNRESET looks the same before and after the handshake.
import { type AgentOptions, Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import type { Duplex } from "node:stream";

export interface Agents {
  httpAgent: HttpAgent;
  httpsAgent: HttpAgent;
}

/** The three methods that Node documents for a custom agent to override. Older @types/node leave them out. */
interface AgentMethods {
  createConnection(...args: unknown[]): Duplex;
  reuseSocket(socket: Duplex, request: unknown): void;
  keepSocketAlive(socket: Duplex): unknown;
}

type AgentClass = new (options: AgentOptions) => HttpAgent & AgentMethods;

// We close an idle connection before the server does. If it closed one just as a request left, that mail would be in doubt.
const IDLE_SOCKET_MS = 4000;

const connectErrors = new WeakSet<Error>();

/** Whether the error came before the connection and its TLS handshake were complete, so that no request left. */
export function neverConnected(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return connectErrors.has(error) || neverConnected(error.cause);
}

/** They end a request after `timeoutMs`. Connecting gets half of that, so that it fails first and with its own error. */
export function createAgents(timeoutMs: number): Agents {
  return {
    httpAgent: createAgent(HttpAgent as AgentClass, "connect", timeoutMs),
    httpsAgent: createAgent(HttpsAgent as AgentClass, "secureConnect", timeoutMs),
  };
}

export function destroyAgents({ httpAgent, httpsAgent }: Agents): void {
  httpAgent.destroy();
  httpsAgent.destroy();
}

function createAgent(Base: AgentClass, readyEvent: string, timeoutMs: number): HttpAgent {
  const connectMs = timeoutMs / 2;
  const requestTimers = new WeakMap<Duplex, ReturnType<typeof setTimeout>>();

  function startRequestTimer(socket: Duplex): void {
    const giveUp = (): void => void socket.destroy(new Error(`timed out after ${timeoutMs} ms`));
    requestTimers.set(socket, setTimeout(giveUp, timeoutMs));
  }

  class ProviderAgent extends Base {
    override createConnection(...args: unknown[]): Duplex {
      const socket = super.createConnection(...args);
      const giveUp = (): void => void socket.destroy(new Error(`no connection in ${connectMs} ms`));
      const connectTimer = setTimeout(giveUp, connectMs);
      const remember = (error: Error): void => void connectErrors.add(error);
      startRequestTimer(socket);
      socket.on("error", remember);
      socket.once(readyEvent, () => {
        clearTimeout(connectTimer);
        socket.off("error", remember);
      });
      return socket.once("close", () => {
        clearTimeout(connectTimer);
        clearTimeout(requestTimers.get(socket));
      });
    }

    override reuseSocket(socket: Duplex, request: unknown): void {
      startRequestTimer(socket);
      super.reuseSocket(socket, request);
    }

    override keepSocketAlive(socket: Duplex): unknown {
      clearTimeout(requestTimers.get(socket));
      return super.keepSocketAlive(socket);
    }
  }
  return new ProviderAgent({ keepAlive: true, timeout: IDLE_SOCKET_MS });
}
