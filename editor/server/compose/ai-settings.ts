import type { Env } from "../../../scaffolds/runtime/mail/message.js";
import type { AiStatus } from "../../compose/document.js";

export interface AiSettings {
  provider: "anthropic" | "openai" | "compatible";
  model: string;
  apiKey: string | undefined;
  baseURL: string;
}

const HOW =
  "Set ANTHROPIC_API_KEY or OPENAI_API_KEY in .env, or EMAIL_AI_BASE_URL and EMAIL_AI_MODEL for a local model, and reload.";

export const SERVICES = {
  anthropic: { prefix: "ANTHROPIC", model: "claude-haiku-4-5", baseURL: "https://api.anthropic.com/v1" },
  openai: { prefix: "OPENAI", model: "gpt-6-luna", baseURL: "https://api.openai.com/v1" },
};

/** The settings, or a message that says what to set. */
export function aiSettings(env: Env): AiSettings | string {
  const provider =
    env.EMAIL_AI_PROVIDER ||
    (env.EMAIL_AI_BASE_URL && "compatible") ||
    (env.ANTHROPIC_API_KEY && "anthropic") ||
    (env.OPENAI_API_KEY && "openai");
  if (!provider) return HOW;
  if (provider === "off") return "EMAIL_AI_PROVIDER is off. Remove that setting, and reload.";
  if (provider === "compatible") {
    const { EMAIL_AI_BASE_URL: baseURL = "", EMAIL_AI_MODEL: model, EMAIL_AI_API_KEY: apiKey } = env;
    if (!/^https?:\/\/./.test(baseURL) || !URL.canParse(baseURL)) {
      return "Set EMAIL_AI_BASE_URL to the model's address, such as http://localhost:11434/v1, and reload.";
    }
    return model
      ? { provider, model, apiKey, baseURL }
      : "Set EMAIL_AI_MODEL to the model's name, and reload.";
  }
  if (provider !== "anthropic" && provider !== "openai") {
    return `EMAIL_AI_PROVIDER is "${provider}". Set it to anthropic, openai, compatible or off, and reload.`;
  }
  const { prefix, model, baseURL } = SERVICES[provider];
  const apiKey = env[`${prefix}_API_KEY`];
  if (!apiKey) return `Set ${prefix}_API_KEY in .env, and reload.`;
  const address = env[`${prefix}_BASE_URL`] || baseURL;
  return {
    provider,
    apiKey,
    model: env.EMAIL_AI_MODEL || model,
    // Anthropic's own tools take this address without /v1, and the AI SDK wants it with.
    baseURL: provider === "anthropic" ? address.replace(/(\/v1)?\/*$/, "/v1") : address,
  };
}

export function aiStatus(env: Env): AiStatus {
  const settings = aiSettings(env);
  if (typeof settings === "string") return { label: undefined, hint: settings };
  const host = URL.canParse(settings.baseURL) ? new URL(settings.baseURL).host : settings.provider;
  return { label: `${settings.model} at ${host}`, hint: "" };
}
