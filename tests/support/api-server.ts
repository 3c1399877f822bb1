import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { createInbox, type Inbox } from "./inbox.js";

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

export interface ApiServer extends Inbox<ApiMail> {
  url: string;
  env: Record<string, string>;
  /** Every request, accepted or not. */
  requests: ApiRequest[];
  /** Can be replaced while the server runs. */
  fault: ApiServerOptions["fault"];
  close(): Promise<void>;
}

interface Api {
  env(url: string): Record<string, string>;
  /** `accept` keeps a mail and returns its id. */
  handle(request: ApiRequest, accept: (mail: Omit<ApiMail, "id">) => string): Reply;
}

export async function startApiServer(api: Api, options: ApiServerOptions): Promise<ApiServer> {
  const { inbox, keep } = createInbox<ApiMail>();

  function accept(mail: Omit<ApiMail, "id">): string {
    const id = `mail-${server.mails.length + 1}`;
    keep({ id, ...mail });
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
    ...inbox,
    requests: [],
    fault: options.fault,
    close() {
      http.closeAllConnections();
      return new Promise((resolve) => http.close(() => resolve()));
    },
  };
  return server;
}
