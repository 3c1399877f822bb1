import type { ProviderName } from "../../scaffolds/runtime/config/provider-names.js";
import type { Provider } from "../../scaffolds/runtime/mail/message.js";

/**
 * One provider's descriptor, without its SDK. This is for a command that has to start fast: `PROVIDER_FACTS` imports
 * them all. To send mail, use `loadProvider`.
 */
export async function importProvider(name: ProviderName): Promise<Provider> {
  // The path ends in .ts because the build matches it against the files on disk.
  return (await import(`../../scaffolds/runtime/providers/${name}.ts`)).provider;
}
