import { PROVIDERS, type ProviderName } from "../../scaffolds/runtime/config/provider-names.js";
import type { Provider, ProviderSetting } from "../../scaffolds/runtime/mail/message.js";
import { importProvider } from "./import-provider.js";

type ProviderFacts = Provider & { webhookSettings: ProviderSetting[] };

const entries = await Promise.all(
  PROVIDERS.map(async (name): Promise<[ProviderName, ProviderFacts]> => {
    const provider = await importProvider(name);
    return [name, { ...provider, webhookSettings: provider.webhook?.settings ?? [] }];
  }),
);

/** Every provider's descriptor, without its SDK. The cast is needed because `fromEntries` forgets the keys' type. */
export const PROVIDER_FACTS = Object.fromEntries(entries) as Record<ProviderName, ProviderFacts>;
