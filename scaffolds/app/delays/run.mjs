// Runs a file from the app's source, where the app's own build leaves nothing that Node can start.
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { compileFunction } from "node:vm";
import { bundle } from "./support/bundle.mjs";

/**
 * Installed packages load as they are, since some have native parts. A workspace's packages may be TypeScript.
 *
 * @param {import("esbuild").PluginBuild} hooks
 */
function leaveInstalledPackages(hooks) {
  hooks.onResolve({ filter: /^[\w@]/ }, ({ path, importer }) => {
    try {
      const file = createRequire(importer).resolve(path);
      return file.includes("node_modules") ? { path: file, external: true } : undefined;
    } catch {
      return undefined;
    }
  });
}

/** @param {string} file */
async function run(file) {
  // With "sideEffects": false in package.json, the import that loads .env would be dropped.
  const options = { entryPoints: [file], write: false, ignoreAnnotations: true };
  const { outputFiles } = await bundle(options, leaveInstalledPackages);
  const names = ["module", "exports", "require", "__filename", "__dirname"];
  const start = compileFunction(outputFiles?.[0]?.text ?? "", names, { filename: file });
  const loaded = { exports: {} };
  start(loaded, loaded.exports, createRequire(file), file, dirname(file));
}

void run(resolve(process.argv[2] ?? ""));
