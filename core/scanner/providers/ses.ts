import type { ProviderRule } from "./provider.js";

export const ses: ProviderRule = {
  name: "ses",
  packages: /^(aws-sdk(\/clients\/ses(v2)?)?|@aws-sdk\/client-ses(v2)?|node-ses)$/,
  mentions: /SES|[-/]ses|\bses\b/,
  configures: /(^|\.)(SES([vV]2)?(Client)?|createClient)$/,
  // A command counts where it is built, which also covers one that is sent in the next statement.
  sends: /(^|\.)[sS]end(Raw|Templated|Bulk|BulkTemplated)?Email(Command)?$/,
};
