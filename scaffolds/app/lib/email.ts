import { createQueueEmail, type QueueEmail } from "../../runtime/engine/queue-email.js";
import { createSendEmail, type SendEmail } from "../../runtime/engine/send-email.js";
import { mailer, type templates } from "../email/index.js";
import { store } from "../email/store.js";

export { adapter } from "../email/index.js";

/** Records one mail, tries it at once, and sees it through outages and restarts. For auth and billing mail. */
export const queueEmail: QueueEmail<typeof templates> = createQueueEmail({ mailer, store });

/** Sends one mail now, or throws. Give it an `idempotencyKey` wherever the call may be repeated. */
export const sendEmail: SendEmail<typeof templates> = createSendEmail({ mailer, store });
