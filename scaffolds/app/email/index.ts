/// <reference lib="es2022" />
/// <reference types="node" />
import { loadConfig, root } from "../../runtime/config/from-disk.js";
import type { RunningConfig } from "../../runtime/config/schema.js";
import { EmailError } from "../../runtime/mail/errors.js";
import { createMailer } from "../../runtime/mail/mailer.js";
import { provider } from "../../runtime/providers/resend.js";
import { createAdapter } from "./adapter.js";
import { templates } from "./registry.js";

export { EmailError } from "../../runtime/mail/errors.js";
export { renderEmail } from "./render.js";
export { root, templates };

export function config(): RunningConfig {
  const loaded = loadConfig();
  if (loaded.provider.adapter === provider.name) return loaded;
  throw new EmailError(
    "wrong_provider",
    `The config names ${loaded.provider.adapter}, but this code was generated for ${provider.name}.`,
    "Run: email-automater upgrade",
  );
}

// Options go here, such as `timeoutMs: 20_000` for one attempt.
export const adapter = createAdapter(provider, { root });

// Options go here, such as `limits: { accountPerSecond: 10 }`.
export const mailer = createMailer({ config, templates, adapter });

/** Sends one mail, and keeps no record of it. In the app, use the `sendEmail` of `lib/email`. */
export const sendEmail = mailer.sendEmail;
