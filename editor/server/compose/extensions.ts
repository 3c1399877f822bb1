// Bundles a host's extensions for the browser. React, TipTap and the editor are not bundled: the page shares its own.
import { dirname, join } from "node:path";
import { build, type Plugin } from "esbuild";
import type { Host } from "../../../core/host/host.js";
import { buildError } from "../../../core/templates/load-error.js";
import { SHARED_MODULES, SHARED_MODULES_GLOBAL } from "../../compose/shared-modules.js";

const sharedModulesPlugin: Plugin = {
  name: "shared-modules",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path }) =>
      SHARED_MODULES.some((name) => name === path) ? { path, namespace: "shared" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "shared" }, ({ path }) => ({
      contents: `module.exports = globalThis.${SHARED_MODULES_GLOBAL}[${JSON.stringify(path)}];`,
    }));
  },
};

export async function bundleExtensions(host: Host, path: string): Promise<string> {
  const file = join(host.root, path);
  const { outputFiles } = await build({
    entryPoints: [file],
    absWorkingDir: dirname(file),
    write: false,
    bundle: true,
    format: "esm",
    target: "es2023",
    jsx: "automatic",
    jsxImportSource: "react",
    loader: { ".js": "jsx", ".css": "empty" },
    // The host's environment holds secrets, and stays on the server.
    define: { "process.env.NODE_ENV": '"production"', "process.env": "{}" },
    logLevel: "silent",
    plugins: [sharedModulesPlugin],
  }).catch((error: unknown) => Promise.reject(buildError(error, file, host.root)));
  return outputFiles[0]?.text ?? "";
}
