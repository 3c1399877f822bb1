import type { ProviderRule } from "./provider.js";

export const emailjs: ProviderRule = {
  name: "emailjs",
  packages: /^(emailjs|emailjs-com|@emailjs\/(browser|nodejs))$/,
  configures: /^(SMTPClient|server\.connect|init)$/,
  sends: /(^|\.)send(Async|Form)?$/,
};
