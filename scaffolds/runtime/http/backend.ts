import type { UnsubscribePageOptions } from "../consent/page.js";
import type { Automations } from "../engine/api.js";
import { type AutomationsOptions, createAutomations } from "../engine/create.js";
import type { DelayOptions, DelayStrategy } from "../engine/delay-strategy.js";
import type { Provider } from "../mail/message.js";
import { createHandler, type Handler } from "./handler.js";

/** The parts that were chosen when the app was set up. */
interface BackendParts extends Pick<AutomationsOptions<string>, "mailer" | "config" | "store"> {
  provider: Provider;
  createDelay(options: DelayOptions): DelayStrategy;
}

/** What `defineAutomations` takes. */
export interface BackendOptions<Id extends string>
  extends Omit<AutomationsOptions<Id>, "mailer" | "config" | "store" | "delay"> {
  /** The words and look of the unsubscribe page. */
  unsubscribePage?: UnsubscribePageOptions | undefined;
}

export interface Backend<EventName extends string, Id extends string> extends Automations<EventName, Id> {
  /** Serves every route under `/api/automations`. */
  handleRequest: Handler;
}

/** Creates the engine and its routes. */
export function createBackend<EventName extends string, Id extends string>(
  { provider, createDelay, ...parts }: BackendParts,
  options: BackendOptions<Id>,
): Backend<EventName, Id> {
  const { env, log, now, unsubscribePage } = options;
  const automations = createAutomations<EventName, Id>({ ...parts, delay: createDelay({ env }), ...options });
  const handleRequest = createHandler({
    automations,
    webhook: provider.webhook,
    env,
    log,
    now,
    unsubscribePage,
  });
  return { ...automations, handleRequest };
}
