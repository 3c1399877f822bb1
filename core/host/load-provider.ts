import { createRequire } from "node:module";
import { join } from "node:path";
import type { ProviderName } from "../../scaffolds/runtime/config/provider-names.js";
import type { Provider } from "../../scaffolds/runtime/mail/message.js";
import { findHost } from "./detect/index.js";
import { hostVersion, installedVersion, isOlder } from "./detect/package-json.js";
import { hostSpecifier } from "./generate/packages.js";
import { packageHome } from "./optional-packages.js";
import { PROVIDER_FACTS } from "./providers.js";

/** The provider, with the host's SDK if that is new enough, and else with ours. Ours may have to be installed first. */
export async function loadProvider(name: ProviderName, root: string): Promise<Provider> {
  const provider = PROVIDER_FACTS[name];
  const exports = await requireSdk(provider, root);
  // The shape that `import()` gives a CommonJS package.
  const sdk = { default: exports, ...exports };
  return { ...provider, sdk: { ...provider.sdk, load: async () => sdk } };
}

async function requireSdk({ sdk }: Provider, root: string): Promise<object> {
  const host = findHost(root);
  const specifier = host ? hostSpecifier(host, sdk.package) : sdk.package;
  const version = host && installedVersion(root, specifier) && hostVersion(root, host.packageJson, specifier);
  if (version && !isOlder(version, sdk.minimum?.version ?? [])) return requireFrom(root, specifier);
  // That warning asks the user to update a package that they didn't choose.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  return requireFrom(await packageHome(sdk.package), sdk.package);
}

function requireFrom(folder: string, specifier: string): object {
  return createRequire(join(folder, "index.js"))(specifier);
}
