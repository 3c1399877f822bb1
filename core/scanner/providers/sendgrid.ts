import type { ProviderRule } from "./provider.js";

export const sendgrid: ProviderRule = {
  name: "sendgrid",
  packages: /^(@sendgrid\/mail|sendgrid|@\w+\/nestjs-sendgrid)$/,
  configures: /(^|\.)(setApiKey|forRoot(Async)?)$/,
  sends: /(^|\.)(send|sendMultiple|API)$/,
  api: { host: /api\.(eu\.)?sendgrid\.com/, path: /\/mail\/send/ },
};
