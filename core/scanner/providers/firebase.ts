import type { ProviderRule } from "./provider.js";

export const firebase: ProviderRule = {
  name: "firebase",
  packages: /^firebase(\/.*)?$/,
  mentions: /sendPasswordResetEmail|sendEmailVerification|sendSignInLinkToEmail/,
  configures: /^getAuth$/,
  sends: /(^|\.)(sendPasswordResetEmail|sendEmailVerification|sendSignInLinkToEmail)$/,
  hostsTemplates: true,
};
