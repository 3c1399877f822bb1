import type { Automations } from "../engine/api.js";
import { type AutomationsOptions, createAutomations } from "../engine/create.js";
import type { DelayOptions, DelayStrategy } from "../engine/delay-strategy.js";
import type { Provider } from "../mail/message.js";
import { createHandler, type Handler } from "./handler.js";

/** What the app was set up with. */
interface BackendParts extends Pick<AutomationsOptions<string>, "mailer" | "config" | "store"> {
  provider: Provider;
  createDelay(options: DelayOptions): DelayStrategy;
}

/** What `defineAutomations` takes. */
export type BackendOptions<Id extends string> = Omit<
  AutomationsOptions<Id>,
  "mailer" | "config" | "store" | "delay"
>;

export interface Backend<EventName extends string, Id extends string> extends Automations<EventName, Id> {
  /** Serves every route under `/api/automations`. */
  handleRequest: Handler;
}

/** The engine and its routes. */
export function createBackend<EventName extends string, Id extends string>(
  { provider, createDelay, ...parts }: BackendParts,
  options: BackendOptions<Id>,
): Backend<EventName, Id> {
  const { env, log, now } = options;
  const automations = createAutomations<EventName, Id>({ ...parts, delay: createDelay({ env }), ...options });
  const handleRequest = createHandler({ automations, webhook: provider.webhook, env, log, now });
  return { ...automations, handleRequest };
}
