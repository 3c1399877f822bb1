import { createSendEmail, type SendEmail } from "../engine/send-email.js";
import { mailer, type templates } from "../runtime/index.js";
import { store } from "../runtime/store.js";

export { adapter } from "../runtime/index.js";

/** Sends one mail now. Give it an `idempotencyKey` wherever the call may be repeated. */
export const sendEmail: SendEmail<typeof templates> = createSendEmail({ mailer, store });
