import { createDelay } from "../../runtime/delays/inline.js";
import { type Backend, type BackendOptions, createBackend } from "../../runtime/http/backend.js";
import { provider } from "../../runtime/providers/resend.js";
import { config, mailer } from "./index.js";
import type { AutomationId, EventName } from "./registry.js";
import { store } from "./store.js";

export type AppAutomations = Backend<EventName, AutomationId>;

/** Joins the app's hooks to its provider, store and delay strategy. */
export function defineAutomations(options: BackendOptions<AutomationId>): AppAutomations {
  return createBackend({ mailer, config, store, provider, createDelay }, options);
}
