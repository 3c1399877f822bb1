import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const require = createRequire(import.meta.url);
const COMPONENTS = /[\\/]node_modules[\\/]react-email[\\/]dist[\\/]index\.[cm]js$/;

/** @type {Map<string, Map<string, string>>} */
const indexes = new Map();

/** The file behind each name that an index passes on unchanged. @param {string} file @returns {Map<string, string>} */
function sourcesOf(file) {
  const lines = indexes.has(file)
    ? []
    : readFileSync(file, "utf8").matchAll(/^import \{(.+)\} from "(\..+)";$/gm);
  const sources = indexes.get(file) ?? new Map();
  for (const [, names = "", path = ""] of lines) {
    for (const name of names.split(",")) sources.set(name.trim(), new URL(path, pathToFileURL(file)).href);
  }
  indexes.set(file, sources);
  return sources;
}

/**
 * Loads an installed package as a bundler would give it. React Email's index also loads Tailwind and Prism, which
 * takes longer than all the rest of a start, so only the components that are named are loaded.
 * @param {string} found @param {string[]} [names] @returns {Promise<Record<string, unknown>>}
 */
export async function importPackage(found, names) {
  const file = COMPONENTS.test(found) ? found.replace(/\.cjs$/, ".mjs") : found;
  if (names && COMPONENTS.test(file) && names.every((name) => sourcesOf(file).has(name))) {
    const named = names.map(async (name) => [name, (await import(sourcesOf(file).get(name) ?? ""))[name]]);
    return Object.fromEntries(await Promise.all(named));
  }
  if (file.endsWith(".mjs")) return import(pathToFileURL(file).href);
  const loaded = require(file);
  const isModule = loaded?.__esModule || loaded?.[Symbol.toStringTag] === "Module";
  return isModule ? loaded : { ...loaded, default: loaded };
}
