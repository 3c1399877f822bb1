import { readConfig } from "./config/read.js";
import type { Host } from "./host.js";
import type { Setup } from "./manifest.js";

/** The host's choices as they stand. The config has the last word on the provider, since people edit it by hand. */
export function currentSetup({ root, manifest, layout, components }: Host): Setup {
  return { ...manifest?.setup, provider: readConfig(root).config.provider.adapter, components, layout };
}
