import type { ProviderRule } from "./provider.js";

export const mandrill: ProviderRule = {
  name: "mandrill",
  packages: /^(@mailchimp\/mailchimp_transactional|mandrill-api(\/mandrill)?)$/,
  configures: /^(Mandrill)?$/,
  sends: /\.messages\.send(Template|Raw)?$/,
  api: { host: /mandrillapp\.com\/api/, path: /\/messages\/send/ },
};
