import { createDelay } from "../../runtime/delays/inline.js";
import type { Automations } from "../../runtime/engine/api.js";
import { type AutomationsOptions, createAutomations } from "../../runtime/engine/create.js";
import { createHandler, type Handler } from "../../runtime/http/handler.js";
import { webhook } from "../../runtime/webhooks/resend.js";
import { config, mailer } from "./index.js";
import type { AutomationId, EventName } from "./registry.js";
import { store } from "./store.js";

type Options = Omit<AutomationsOptions<AutomationId>, "mailer" | "config" | "store" | "delay">;

export interface AppAutomations extends Automations<EventName, AutomationId> {
  /** Serves every route under `/api/automations`. */
  handleRequest: Handler;
}

/** Joins the app's hooks to its provider, store and delay strategy. */
export function defineAutomations(options: Options): AppAutomations {
  const { env, log, now } = options;
  const automations = createAutomations<EventName, AutomationId>({
    mailer,
    config,
    store,
    delay: createDelay({ env }),
    ...options,
  });
  return { ...automations, handleRequest: createHandler({ automations, webhook, env, log, now }) };
}
