import { asksForList, handleList } from "../consent/list.js";
import { mustBeUnsubscribePage, type UnsubscribePageOptions } from "../consent/page.js";
import { handleUnsubscribe, type OptOuts } from "../consent/unsubscribe.js";
import type { Automations } from "../engine/api.js";
import { messageOf, redact } from "../mail/errors.js";
import type { Env, Webhook } from "../mail/message.js";
import { checkOptions } from "../mail/options.js";
import { requireBearer } from "./guard.js";
import { failureReply, HttpError, jsonReply, wrongMethod } from "./reply.js";
import { handleTrigger } from "./trigger.js";
import { readWebhook } from "./webhook.js";

export type Handler = (request: Request) => Promise<Response>;

export interface HandlerOptions {
  automations: Automations;
  webhook: Webhook | undefined;
  unsubscribePage?: UnsubscribePageOptions | undefined;
  env?: Env | undefined;
  /** Gets the cause of each 500. The response never includes it. */
  log?: ((line: string) => void) | undefined;
  now?: (() => number) | undefined;
  fetch?: typeof fetch | undefined;
}

/** Serves `tick`, `unsubscribe` and `webhook` under any base path, and the trigger at the base path itself. */
export function createHandler(options: HandlerOptions): Handler {
  checkOptions(options, { unsubscribePage: mustBeUnsubscribePage });
  const {
    automations,
    webhook,
    unsubscribePage,
    env = process.env,
    log = console.error,
    now = Date.now,
  } = options;
  const report = (error: unknown): void => log(`An email route failed: ${redact(messageOf(error), env)}`);
  const optOuts: OptOuts = {
    add: (address, topic) => automations.suppress(address, { topic, reason: "unsubscribed" }),
    remove: (address, topic) => automations.unsuppress(address, { topic, reason: "unsubscribed" }),
  };

  async function route(request: Request): Promise<Response> {
    const { method } = request;
    const path = new URL(request.url).pathname.split("/").filter(Boolean);
    switch (path.at(-1)) {
      case "unsubscribe":
        if (asksForList(request)) return handleList(request, env, automations.listSuppressed);
        return handleUnsubscribe(request, { env, optOuts, report, unsubscribePage });
      case "tick":
        if (method !== "GET" && method !== "POST") return wrongMethod(["GET", "POST"]);
        requireBearer(request, env, "CRON_SECRET");
        return jsonReply(200, { ok: true, ...(await automations.tick()) });
      case "webhook": {
        if (method !== "POST") return wrongMethod(["POST"]);
        const events = await readWebhook(request, webhook, {
          env,
          now: now(),
          fetch: options.fetch ?? fetch,
        });
        if (events.length > 0) await automations.recordDeliveryEvents(events);
        return jsonReply(200, { ok: true, events: events.length });
      }
      default:
        if (path.join("/").startsWith("api/automations/")) {
          throw new HttpError(404, "not_found", "The routes here are /, /tick, /unsubscribe and /webhook.");
        }
        if (method !== "POST") return wrongMethod(["POST"]);
        requireBearer(request, env, "EMAIL_AUTOMATION_SECRET");
        return handleTrigger(request, automations);
    }
  }

  return (request) => route(request).catch((error: unknown) => failureReply(error, report));
}
