import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { errorCode } from "../../core/host/text-file.js";
import { EmailError, messageOf } from "../../scaffolds/runtime/mail/errors.js";

export const DEFAULT_PORT = 3333;
const PORTS_TRIED = 100;

export interface Listening {
  port: number;
  addresses: string[];
  close(): Promise<void>;
}

async function close(server: Server): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  server.closeAllConnections();
  await closed;
}

// It is text only for a pipe, and null only before it listens.
const addressOf = (server: Server): AddressInfo => server.address() as AddressInfo;

async function listenOn(address: string, port: number, listener: RequestListener): Promise<Server> {
  const server = createServer(listener).listen(port, address);
  await once(server, "listening");
  return server;
}

/** `localhost` is ::1 first on many machines, so a port counts as free only if it is free there too. */
async function listenOnLoopback(wanted: number, listener: RequestListener): Promise<Listening> {
  const first = await listenOn("127.0.0.1", wanted, listener);
  const { port } = addressOf(first);
  const servers = [first];
  try {
    servers.push(await listenOn("::1", port, listener));
  } catch (error) {
    if (errorCode(error) === "EADDRINUSE") {
      await close(first);
      throw error;
    }
  }
  return {
    port,
    addresses: servers.map((server) => addressOf(server).address),
    close: async () => void (await Promise.all(servers.map(close))),
  };
}

/** A port that was asked for is never changed. */
export async function listen(asked: number | undefined, listener: RequestListener): Promise<Listening> {
  for (let port = asked ?? DEFAULT_PORT; ; port++) {
    try {
      return await listenOnLoopback(port, listener);
    } catch (error) {
      const taken = errorCode(error) === "EADDRINUSE";
      if (taken && asked === undefined && port < DEFAULT_PORT + PORTS_TRIED) continue;
      throw new EmailError(
        taken ? "port_taken" : "port_unusable",
        taken ? `Port ${port} is taken.` : `Port ${port} can't be used: ${messageOf(error)}`,
        "Choose another with --port.",
      );
    }
  }
}
