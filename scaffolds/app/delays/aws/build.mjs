// Writes the Lambda function as a folder that needs no node_modules.
import { copyFileSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { bundle } from "../support/bundle.mjs";

const FOLDER = ".email/lambda";
const CONFIG_FILE = "automations.config.json";
/** A CommonJS template may export the component itself. */
const AS_MODULE = "(loaded) => ({ default: loaded, ...loaded })";

/**
 * In plain JavaScript the registry compiles its templates as the app starts. Here they go into the bundle,
 * and the compiler stays out of it.
 *
 * @param {import("esbuild").PluginBuild} hooks
 */
function includeTemplates(hooks) {
  hooks.onResolve({ filter: /^esbuild$/ }, ({ path }) => ({ path, namespace: "unused" }));
  hooks.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "module.exports = {};" }));
  hooks.onLoad({ filter: /[\\/]registry\.js$/ }, ({ path }) => ({
    loader: "jsx",
    contents: readFileSync(path, "utf8").replace(
      /\bloadTemplate\(\s*(["'])(.+?)\1/g,
      (_, _quote, file) => `(${AS_MODULE})(require(${JSON.stringify(resolve(file))})`,
    ),
  }));
}

/** @param {string} file */
async function buildFunction(file) {
  // The web client has no native part, and serves a remote address.
  const alias = { "@libsql/client": "@libsql/client/web" };
  await bundle({ entryPoints: [file], outfile: `${FOLDER}/index.cjs`, alias }, includeTemplates);
  copyFileSync(CONFIG_FILE, `${FOLDER}/${CONFIG_FILE}`);
  console.log(`The function is in ${FOLDER}. Its handler is index.handler.`);
}

void buildFunction(resolve(process.argv[2] ?? ""));
