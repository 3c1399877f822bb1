import { createRequire } from "node:module";
import { join } from "node:path";
import { compileFunction } from "node:vm";
import { build } from "esbuild";
import type { ProviderName } from "../../scaffolds/runtime/config/schema.js";
import type { Provider } from "../../scaffolds/runtime/mail/message.js";
import { packageRoot } from "../package-root.js";
import { findHost } from "./detect/index.js";
import { hostVersion, installedVersion, isOlder } from "./detect/package-json.js";
import { hostSpecifier, MINIMUMS } from "./generate/packages.js";

function loadSdk(name: string, root: string): unknown {
  const host = findHost(root);
  const specifier = host ? hostSpecifier(host, name) : name;
  const version = host && installedVersion(root, specifier) && hostVersion(root, host.packageJson, specifier);
  const usable = version && !isOlder(version, MINIMUMS[name]?.version ?? []);
  // The notice is about updating a package that the user didn't choose.
  if (!usable) process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  return createRequire(join(usable ? root : packageRoot, "index.js"))(usable ? specifier : name);
}

/** Our provider over the host's own SDK, where it has one that is new enough, and else over ours. */
export async function loadProvider(name: ProviderName, root: string): Promise<Provider> {
  const { outputFiles } = await build({
    entryPoints: [join(packageRoot, "scaffolds", "runtime", "providers", `${name}.ts`)],
    write: false,
    bundle: true,
    packages: "external",
    format: "cjs",
    platform: "node",
    tsconfigRaw: {},
    logLevel: "silent",
  });
  const own = createRequire(import.meta.url);
  const load = (id: string): unknown => (id.startsWith("node:") ? own(id) : loadSdk(id, root));
  const run = compileFunction(`${outputFiles[0]?.text}\nreturn module.exports.provider;`, [
    "require",
    "module",
  ]);
  return run(load, {});
}
