import type { ProviderName } from "../../../scaffolds/runtime/config/provider-names.js";

export const PROVIDER_NAMES: Record<ProviderName, string> = {
  resend: "Resend",
  sendgrid: "SendGrid",
  nodemailer: "SMTP",
  ses: "Amazon SES",
};

export const providerName = (id: string): string => new Map(Object.entries(PROVIDER_NAMES)).get(id) ?? id;
