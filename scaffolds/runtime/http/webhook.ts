import type { DeliveryEvent, Env, Webhook } from "../mail/message.js";
import { isWebhookError } from "../providers/support/webhook.js";
import { parseJson, REBUILT_BODY, readBody } from "./body.js";
import { requireSetting } from "./guard.js";
import { HttpError } from "./reply.js";

// SendGrid posts batches of up to 768 KB.
const WEBHOOK_LIMIT = 1024 * 1024;

export async function readWebhook(
  request: Request,
  webhook: Webhook | undefined,
  { env, ...context }: { env: Env; now: number; fetch: typeof fetch },
): Promise<DeliveryEvent[]> {
  if (!webhook) throw new HttpError(404, "route_closed", "This provider has no webhooks.");
  const secret = requireSetting(env, webhook.settings[0].key);
  if (request.bodyUsed || request.headers.has(REBUILT_BODY)) {
    const message = "A signature check needs the raw body. Mount this route before the app's body parser.";
    throw new HttpError(500, "raw_body_missing", message);
  }
  const body = await readBody(request, WEBHOOK_LIMIT);
  try {
    return await webhook.read({
      ...context,
      body,
      json: () => parseJson(body),
      headers: request.headers,
      secret,
    });
  } catch (error) {
    if (!isWebhookError(error)) throw error;
    throw new HttpError(error.code === "route_closed" ? 503 : 401, error.code, error.message);
  }
}
