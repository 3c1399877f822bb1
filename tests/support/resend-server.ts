import { type ApiServer, type ApiServerOptions, type Reply, startApiServer } from "./api-server.js";

const KEY = "re_dummy_key";
const DAY_MS = 24 * 60 * 60 * 1000;

export function resendError(status: number, name: string, message: string, headers = {}): Reply {
  return { status, headers, body: { statusCode: status, name, message } };
}

/** Keeps idempotency keys for 24 hours of `now`, as Resend does. */
export function startResendServer(
  options: ApiServerOptions & { now?: () => number } = {},
): Promise<ApiServer> {
  const now = options.now ?? Date.now;
  const keys = new Map<unknown, { raw: string; id: string; at: number }>();
  return startApiServer(
    {
      env: (url) => ({ RESEND_API_KEY: KEY, RESEND_BASE_URL: url }),
      handle({ path, headers, raw }, accept) {
        if (path !== "/emails") return resendError(404, "not_found", "No such endpoint");
        if (headers.authorization !== `Bearer ${KEY}`) {
          return resendError(401, "validation_error", `API key is invalid: ${headers.authorization}`);
        }
        const key = headers["idempotency-key"];
        if (key && key.length > 256)
          return resendError(400, "invalid_idempotency_key", "The key is too long");
        const earlier = keys.get(key);
        if (earlier && now() - earlier.at < DAY_MS) {
          if (earlier.raw === raw) return { status: 200, body: { id: earlier.id } };
          return resendError(409, "invalid_idempotent_request", "The key was used with another body");
        }
        const body = JSON.parse(raw);
        if (body.tags?.some(({ value }) => !/^[\w-]{1,256}$/.test(value))) {
          return resendError(422, "validation_error", "A tag holds a character that is not allowed");
        }
        const id = accept({
          to: [body.to].flat()[0],
          subject: body.subject,
          html: body.html,
          text: body.text,
          body,
        });
        if (key) keys.set(key, { raw, id, at: now() });
        return { status: 200, body: { id } };
      },
    },
    options,
  );
}
