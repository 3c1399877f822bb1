// Bundles a host's own extensions for the page, which lends them its React, TipTap and editor.
import { dirname, join } from "node:path";
import { build, type Plugin } from "esbuild";
import type { Host } from "../../../core/host/host.js";
import { buildError } from "../../../core/templates/load-error.js";
import { LENT, LENT_GLOBAL } from "../../compose/shared-modules.js";

const lend: Plugin = {
  name: "lend",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path }) =>
      LENT.some((name) => name === path) ? { path, namespace: "lent" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "lent" }, ({ path }) => ({
      contents: `module.exports = globalThis.${LENT_GLOBAL}[${JSON.stringify(path)}];`,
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
    plugins: [lend],
  }).catch((error: unknown) => Promise.reject(buildError(error, file, host.root)));
  return outputFiles[0]?.text ?? "";
}
