// Writes the Lambda function as a folder that needs no node_modules.
import { copyFileSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { bundle } from "../support/bundle.mjs";

const FOLDER = ".email/lambda";
const CONFIG_FILE = "automations.config.json";

/**
 * In plain JavaScript the registry compiles its templates as the app starts. Here they go into the bundle.
 *
 * @param {import("esbuild").PluginBuild} hooks
 */
function includeTemplates(hooks) {
  hooks.onLoad({ filter: /[\\/]load-template\.js$/ }, () => ({
    contents: "export const loadTemplate = (loaded) => ({ default: loaded, ...loaded });",
  }));
  hooks.onLoad({ filter: /[\\/]registry\.js$/ }, ({ path }) => ({
    loader: "jsx",
    contents: readFileSync(path, "utf8").replace(
      /(?<=\bloadTemplate\(\s*)(["'])(.+?)\1/g,
      (_, _quote, file) => `require(${JSON.stringify(resolve(file))})`,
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
