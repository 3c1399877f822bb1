import type { ProviderName } from "../../scaffolds/runtime/config/schema.js";
import type { Provider } from "../../scaffolds/runtime/mail/message.js";
import type { Setting } from "./generate/env-example.js";

export interface ProviderFacts {
  /** With the CLI's own copy of its SDK. */
  load(): Promise<Provider>;
  label: string;
  /** How a request in plain words names it. */
  words: RegExp;
  /** A host that has one of these packages probably has an account. */
  packages: string[];
  settings: Setting[];
  webhookSettings: Setting[];
}

export const PROVIDER_FACTS: Record<ProviderName, ProviderFacts> = {
  resend: {
    load: async () => (await import("../../scaffolds/runtime/providers/resend.js")).provider,
    label: "Resend",
    words: /\bresend\b/i,
    packages: ["resend"],
    settings: [{ key: "RESEND_API_KEY", about: "Unset outside production, mail goes to .email/outbox" }],
    webhookSettings: [{ key: "RESEND_WEBHOOK_SECRET", about: "Opens /api/automations/webhook" }],
  },
  sendgrid: {
    load: async () => (await import("../../scaffolds/runtime/providers/sendgrid.js")).provider,
    label: "SendGrid",
    words: /\bsend ?grid\b/i,
    packages: ["@sendgrid/mail"],
    settings: [{ key: "SENDGRID_API_KEY", about: "Unset outside production, mail goes to .email/outbox" }],
    webhookSettings: [{ key: "SENDGRID_WEBHOOK_PUBLIC_KEY", about: "Opens /api/automations/webhook" }],
  },
  nodemailer: {
    load: async () => (await import("../../scaffolds/runtime/providers/nodemailer.js")).provider,
    label: "Any SMTP server, through Nodemailer",
    words: /\b(nodemailer|smtp|gmail|mailhog|mailpit|mailtrap|postmark|mailgun)\b/i,
    packages: ["nodemailer"],
    settings: [
      { key: "SMTP_HOST", about: "Unset outside production, mail goes to .email/outbox" },
      {
        key: "SMTP_PORT",
        about: "465 is TLS from the start; any other port upgrades when it can",
        value: "587",
      },
      { key: "SMTP_USER", about: "Empty for a server with no login" },
      { key: "SMTP_PASS", about: "The password of SMTP_USER" },
    ],
    webhookSettings: [],
  },
  ses: {
    load: async () => (await import("../../scaffolds/runtime/providers/ses.js")).provider,
    label: "Amazon SES",
    words: /\b(ses|amazon|aws)\b/i,
    packages: ["@aws-sdk/client-sesv2", "@aws-sdk/client-ses"],
    settings: [
      { key: "AWS_REGION", about: "The region where the sender is verified. SES_REGION wins over it" },
      { key: "AWS_ACCESS_KEY_ID", about: "Or any other source in AWS's standard chain: a profile, a role" },
      {
        key: "AWS_SECRET_ACCESS_KEY",
        about:
          "Its secret. Where the platform keeps these names, set SES_ACCESS_KEY_ID and SES_SECRET_ACCESS_KEY",
      },
    ],
    webhookSettings: [
      { key: "SES_SNS_TOPIC_ARN", about: "Opens /api/automations/webhook for this topic" },
      { key: "SES_CONFIGURATION_SET", about: "The set that publishes bounces and complaints to that topic" },
    ],
  },
};
