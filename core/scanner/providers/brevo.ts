import type { ProviderRule } from "./provider.js";

export const brevo: ProviderRule = {
  name: "brevo",
  packages: /^(@getbrevo\/brevo|sib-api-v3-(sdk|typescript)|@sendinblue\/client)$/,
  configures: /(^|\.)(TransactionalEmailsApi|BrevoClient)$/,
  sends: /\.sendTransacEmail$/,
  api: { host: /api\.(brevo|sendinblue)\.com/, path: /\/smtp\/email/ },
};
