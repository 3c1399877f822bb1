import type { MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { MAX_FILE_BYTES } from "../../core/host/text-file.js";
import { EmailError } from "../../scaffolds/runtime/mail/errors.js";

const OWN_HOST = /^(localhost|127\.0\.0\.1)(:\d+)?$/i;

// A mail's frame inherits this, so it has to allow the pictures, styles and fonts that mail loads.
const POLICY = [
  "default-src 'self'",
  "style-src * 'unsafe-inline'",
  "img-src * data: blob:",
  "font-src * data:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join("; ");

/** Any web page can send a request to loopback, under a name of its own that it has pointed there. */
const ownPageOnly: MiddlewareHandler = async (context, next) => {
  context.header("Content-Security-Policy", POLICY);
  context.header("X-Content-Type-Options", "nosniff");
  context.header("Referrer-Policy", "same-origin");
  context.header("Cache-Control", "no-store");
  const { host = "", origin } = context.req.header();
  if (!OWN_HOST.test(host)) {
    const message = "The editor answers only to localhost and 127.0.0.1.";
    throw new EmailError("wrong_host", message, "Open the address that it printed.");
  }
  const reads = ["GET", "HEAD"].includes(context.req.method);
  const port = /:\d+$/.exec(host)?.[0] ?? "";
  const own = [undefined, `http://localhost${port}`, `http://127.0.0.1${port}`];
  if (!reads && !own.includes(origin)) {
    throw new EmailError("wrong_origin", "Another site may not write here.", "Use the editor's own page.");
  }
  await next();
};

const smallBodies = bodyLimit({
  maxSize: MAX_FILE_BYTES,
  onError() {
    throw new EmailError("body_too_large", "The request is larger than 5 MB.", "Send less.");
  },
});

export const GUARDS = [ownPageOnly, smallBodies];
