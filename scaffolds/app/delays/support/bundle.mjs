import { build } from "esbuild";

/** What a framework's own bundler provides, and the app's hooks may import. */
const STAND_INS = /^(server-only|\$env\/(static|dynamic)\/\w+)$/;

/**
 * Compiles a file of the app, with all that it imports, into one CommonJS module. It follows the aliases in
 * tsconfig.json or jsconfig.json.
 *
 * @param {import("esbuild").BuildOptions} options
 * @param {import("esbuild").Plugin["setup"]} setup
 */
export function bundle(options, setup) {
  /** @type {import("esbuild").Plugin} */
  const plugin = {
    name: "email",
    setup(hooks) {
      hooks.onResolve({ filter: STAND_INS }, ({ path }) => ({ path, namespace: "stand-in" }));
      hooks.onLoad({ filter: /./, namespace: "stand-in" }, () => ({
        contents: "module.exports = { ...process.env, env: process.env };",
      }));
      return setup(hooks);
    },
  };
  return build({
    bundle: true,
    platform: "node",
    format: "cjs",
    jsx: "automatic",
    loader: { ".js": "jsx", ".css": "empty" },
    supported: { "dynamic-import": false },
    define: { "import.meta.env": "process.env", "import.meta.url": "bundleUrl" },
    banner: { js: '"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
    logLevel: "error",
    plugins: [plugin],
    ...options,
  });
}
