import type { Webhook } from "../http/webhook.js";

/** SMTP reports nothing after it accepts a mail, so the webhook route is closed. */
export const webhook: Webhook | undefined = undefined;
