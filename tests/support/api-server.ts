import { EventEmitter, once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

export interface ApiRequest {
  path: string;
  headers: IncomingHttpHeaders;
  raw: string;
}

export interface Reply {
  status: number;
  body?: unknown;
  headers?: Record<string, string>;
}

/** A reply refuses the mail. `drop` and `stall` accept it and lose the reply. */
export type ApiFault = Reply | "drop" | "stall";

/** One shape for every provider, with the provider's own request in `body`. */
export interface ApiMail<Body = Record<string, unknown>> {
  id: string;
  to: string;
  subject: string;
  html: string;
  text: string;
  body: Body;
}

export interface ApiServerOptions {
  fault?: (request: ApiRequest) => ApiFault | undefined;
}

export interface ApiServer {
  url: string;
  env: Record<string, string>;
  mails: ApiMail[];
  /** Every request, accepted or not. */
  requests: ApiRequest[];
  /** Can be replaced while the server runs. */
  fault: ApiServerOptions["fault"];
  waitForMails(count: number, timeoutMs?: number): Promise<ApiMail[]>;
  close(): Promise<void>;
}

interface Api {
  env(url: string): Record<string, string>;
  /** `accept` keeps a mail and returns its id. */
  handle(request: ApiRequest, accept: (mail: Omit<ApiMail, "id">) => string): Reply;
}

export async function startApiServer(api: Api, options: ApiServerOptions): Promise<ApiServer> {
  const arrivals = new EventEmitter().setMaxListeners(0);

  function accept(mail: Omit<ApiMail, "id">): string {
    const id = `mail-${server.mails.length + 1}`;
    server.mails.push({ id, ...mail });
    arrivals.emit("mail");
    return id;
  }

  const http = createServer(async (incoming, response) => {
    const raw = await text(incoming).catch(() => undefined);
    if (raw === undefined) return;
    const request = { path: incoming.url ?? "", headers: incoming.headers, raw };
    server.requests.push(request);
    const fault = server.fault?.(request);
    const { status, headers, body } = typeof fault === "object" ? fault : api.handle(request, accept);
    if (fault === "drop") incoming.socket.destroy();
    if (typeof fault === "string") return;
    const isText = typeof body === "string";
    response.writeHead(status, { "content-type": isText ? "text/html" : "application/json", ...headers });
    response.end(isText ? body : JSON.stringify(body));
  });
  await once(http.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(http.address() as AddressInfo).port}`;

  const server: ApiServer = {
    url,
    env: api.env(url),
    mails: [],
    requests: [],
    fault: options.fault,
    async waitForMails(count, timeoutMs = 30_000) {
      const signal = AbortSignal.timeout(timeoutMs);
      while (server.mails.length < count) {
        await once(arrivals, "mail", { signal }).catch(() => {
          throw new Error(`Expected ${count} mails within ${timeoutMs} ms, and got ${server.mails.length}.`);
        });
      }
      return server.mails;
    },
    close() {
      http.closeAllConnections();
      return new Promise((resolve) => http.close(() => resolve()));
    },
  };
  return server;
}
