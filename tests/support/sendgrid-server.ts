import { type ApiServer, type ApiServerOptions, type Reply, startApiServer } from "./api-server.js";

const KEY = "SG.dummy.key";

export function sendgridError(status: number, message: string, headers = {}): Reply {
  return { status, headers, body: { errors: [{ message, field: null, help: null }] } };
}

export function startSendgridServer(options: ApiServerOptions = {}): Promise<ApiServer> {
  return startApiServer(
    {
      env: (url) => ({ SENDGRID_API_KEY: KEY, SENDGRID_BASE_URL: url }),
      handle({ path, headers, raw }, accept) {
        if (path !== "/v3/mail/send") return sendgridError(404, "No such endpoint");
        if (headers.authorization !== `Bearer ${KEY}`) {
          return sendgridError(401, `The authorization grant is invalid: ${headers.authorization}`);
        }
        const body = JSON.parse(raw);
        const { to, cc = [], bcc = [] } = body.personalizations[0];
        const addresses = [...to, ...cc, ...bcc].map(({ email }) => email.toLowerCase());
        if (new Set(addresses).size < addresses.length)
          return sendgridError(400, "An address is named twice");
        const part = (wanted: string): string =>
          body.content.find(({ type }) => type === wanted)?.value ?? "";
        const id = accept({
          to: to[0].email,
          subject: body.subject,
          html: part("text/html"),
          text: part("text/plain"),
          body,
        });
        return { status: 202, headers: { "x-message-id": id } };
      },
    },
    options,
  );
}
