import type { ProviderRule } from "./provider.js";

export const mailtrap: ProviderRule = {
  name: "mailtrap",
  packages: /^mailtrap$/,
  configures: /^MailtrapClient$/,
  sends: /\.(send|batchSend)$/,
  api: { host: /api\.mailtrap\.io/, path: /\/api\/(send|batch)/ },
};
