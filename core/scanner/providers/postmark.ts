import type { ProviderRule } from "./provider.js";

export const postmark: ProviderRule = {
  name: "postmark",
  packages: /^postmark$/,
  configures: /^(Server)?Client$/,
  sends: /\.sendEmail(Batch)?(WithTemplates?)?$/,
  api: { host: /api\.postmarkapp\.com/, path: /\/email(\/(batch|withTemplate|batchWithTemplates))?\/?$/ },
};
