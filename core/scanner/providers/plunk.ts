import type { ProviderRule } from "./provider.js";

export const plunk: ProviderRule = {
  name: "plunk",
  packages: /^@plunk\/node$/,
  configures: /^(Plunk)?$/,
  sends: /\.emails\.send$/,
  api: { host: /api\.useplunk\.com/, path: /\/send$/ },
};
