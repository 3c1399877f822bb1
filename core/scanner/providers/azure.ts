import type { ProviderRule } from "./provider.js";

export const azure: ProviderRule = {
  name: "azure",
  packages: /^@azure\/communication-email$/,
  configures: /^EmailClient$/,
  sends: /\.(beginSend|send)$/,
};
