import type { ProviderRule } from "./provider.js";

export const mailgun: ProviderRule = {
  name: "mailgun",
  packages: /^(mailgun[.-]js|nestjs-mailgun)$/,
  configures: /^$|\.client$|forRoot(Async)?$/,
  sends: /\.messages(\.create|\(\)\.send(Mime)?)$|\.createEmail$/,
  api: { host: /api\.(eu\.)?mailgun\.net/, path: /\/messages/ },
};
