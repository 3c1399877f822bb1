import type { ProviderRule } from "./provider.js";

export const supabase: ProviderRule = {
  name: "supabase",
  packages: /^@supabase\//,
  mentions: /resetPasswordForEmail|inviteUserByEmail|signInWithOtp/,
  configures: /^create\w*Client$/,
  sends: /\.(resetPasswordForEmail|inviteUserByEmail|signInWithOtp)$/,
  hostsTemplates: true,
};
