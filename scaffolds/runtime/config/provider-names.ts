/** Each one is the name of a file in the runtime's `providers` folder. Where two would fit, `init` picks the first. */
export const PROVIDERS = ["resend", "sendgrid", "nodemailer", "ses"] as const;

export type ProviderName = (typeof PROVIDERS)[number];
