import type { ProviderRule } from "./provider.js";

export const mailjet: ProviderRule = {
  name: "mailjet",
  packages: /^node-mailjet$/,
  configures: /^(Client|(Client\.)?(apiConnect|connect))?$/,
  sends: /\.post\(\)\.request$/,
  api: { host: /api\.mailjet\.com/, path: /\/send$/ },
};
