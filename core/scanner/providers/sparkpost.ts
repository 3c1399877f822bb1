import type { ProviderRule } from "./provider.js";

export const sparkpost: ProviderRule = {
  name: "sparkpost",
  packages: /^sparkpost$/,
  configures: /^$/,
  sends: /\.transmissions\.send$/,
  api: { host: /api\.(eu\.)?sparkpost\.com/, path: /\/transmissions/ },
};
