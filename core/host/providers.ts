import { PROVIDERS, type ProviderName } from "../../scaffolds/runtime/config/provider-names.js";
import type { Provider, ProviderSetting } from "../../scaffolds/runtime/mail/message.js";

export type ProviderFacts = Provider & { webhookSettings: ProviderSetting[] };

async function importProvider(name: ProviderName): Promise<[ProviderName, ProviderFacts]> {
  // The path ends in .ts because the build matches it against the files on disk.
  const { provider }: { provider: Provider } = await import(`../../scaffolds/runtime/providers/${name}.ts`);
  return [name, { ...provider, webhookSettings: provider.webhook?.settings ?? [] }];
}

/** Every provider's descriptor. This loads no SDK. To send mail, use `loadProvider`. */
export const PROVIDER_FACTS = Object.fromEntries(await Promise.all(PROVIDERS.map(importProvider))) as Record<
  ProviderName,
  ProviderFacts
>;
