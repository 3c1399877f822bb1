import { EmailError, mailer } from "../email/index.js";

export { adapter } from "../email/index.js";

/** Sends one mail now, or throws. It keeps no record, so a repeated call sends again. */
export const sendEmail: typeof mailer.sendEmail = async (mail) => {
  if (!("idempotencyKey" in mail)) return mailer.sendEmail(mail);
  throw new EmailError(
    "invalid_option",
    "An idempotencyKey needs a database, and this app has none for email.",
    "Remove the key, or run: email-automater send --delay inline",
  );
};
