import type { ProviderRule } from "./provider.js";

export const loops: ProviderRule = {
  name: "loops",
  packages: /^loops$/,
  configures: /^(LoopsClient)?$/,
  sends: /\.sendTransactionalEmail$/,
  api: { host: /app\.loops\.so/, path: /\/transactional/ },
};
