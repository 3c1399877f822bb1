import type { ProviderRule } from "./provider.js";

export const mailersend: ProviderRule = {
  name: "mailersend",
  packages: /^mailersend$/,
  configures: /^(MailerSend)?$/,
  sends: /\.send(Bulk)?$/,
  api: { host: /api\.mailersend\.com/, path: /\/(bulk-)?email$/ },
};
