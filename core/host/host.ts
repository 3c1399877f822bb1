import type { Compiler } from "./detect/compiler.js";
import type { PackageJson } from "./detect/package-json.js";
import type { ComponentsPackage, Language, Layout, Manifest, Setup } from "./manifest.js";

export interface Host {
  /** Absolute. */
  root: string;
  packageJson: PackageJson;
  /** The app's name as a mail would show it, from package.json. */
  brand: string;
  framework: string;
  compiler: Compiler;
  language: Language;
  /** `src`, or empty where the host keeps its code at the root. */
  sourceDir: string;
  layout: Layout;
  components: ComponentsPackage;
  /** Whether the runtime is a few generated modules in `vendor/`, as it is for a new host. */
  vendored: boolean;
  /** Undefined until Init has run. */
  manifest: Manifest | undefined;
}

/** The host as it will be with this set-up. */
export function hostWith(host: Host, { layout, components, vendored }: Setup): Host {
  return { ...host, layout, components, vendored: vendored === true };
}
