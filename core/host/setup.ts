import { readConfig } from "./config/read.js";
import type { Host } from "./host.js";
import type { Setup } from "./manifest.js";

/** The host's choices as they stand. The config has the last word on the provider, since people edit it by hand. */
export function currentSetup({ root, manifest, layout, components, vendored }: Host): Setup {
  const provider = readConfig(root).config.provider.adapter;
  return withVendored({ ...manifest?.setup, provider, components, layout }, vendored);
}

/** An ejected set-up has no `vendored` field, as in the first release. */
export function withVendored({ vendored: _before, ...setup }: Setup, vendored: boolean): Setup {
  return vendored ? { ...setup, vendored } : setup;
}
