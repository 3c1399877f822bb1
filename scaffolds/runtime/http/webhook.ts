import type { Env, WebhookEvent, WebhookReader } from "../mail/message.js";
import { REBUILT_BODY, readBody } from "./body.js";
import { requireSetting } from "./guard.js";
import { HttpError } from "./reply.js";

export type Webhook = WebhookReader;

// SendGrid posts batches of up to 768 KB.
const WEBHOOK_LIMIT = 1024 * 1024;

export async function readWebhook(
  request: Request,
  webhook: Webhook | undefined,
  context: { env: Env; now: number; fetch: typeof fetch },
): Promise<WebhookEvent[]> {
  if (!webhook) throw new HttpError(404, "route_closed", "This provider has no webhooks.");
  const secret = requireSetting(context.env, webhook.setting);
  if (request.bodyUsed || request.headers.has(REBUILT_BODY)) {
    const message = "A signature check needs the raw body. Mount this route before the app's body parser.";
    throw new HttpError(500, "raw_body_missing", message);
  }
  const body = await readBody(request, WEBHOOK_LIMIT);
  return webhook.read({ body, headers: request.headers, secret, now: context.now, fetch: context.fetch });
}

export function unsigned(why = "The signature is wrong."): HttpError {
  return new HttpError(401, "invalid_signature", why);
}

export function requireRecent(signedAt: number, now: number, toleranceMs: number): void {
  if (!(Math.abs(now - signedAt) <= toleranceMs)) throw unsigned("The signature's time is too far from now.");
}
