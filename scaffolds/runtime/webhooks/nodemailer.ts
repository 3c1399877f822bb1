import type { WebhookReader } from "../mail/message.js";

/** SMTP reports nothing after it accepts a mail, so the webhook route is closed. */
export const webhook: WebhookReader | undefined = undefined;
