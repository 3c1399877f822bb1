import type { ProviderRule } from "./provider.js";

export const resend: ProviderRule = {
  name: "resend",
  packages: /^(resend|nestjs-resend|@convex-dev\/resend)$/,
  configures: /^(Resend|ResendModule\.forRoot(Async)?)$/,
  sends: /\.(emails|batch)\.(send|create)$|\.broadcasts\.send$|\(\)\.(send|sendEmail|sendBatch)$/,
  api: { host: /api\.resend\.com/, path: /\/emails(\/batch)?\/?$/ },
};
