// The packages that the build copies into dist/. They are devDependencies, so users don't install them.
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join, resolve } from "node:path";

/**
 * Never add a package that the template loader or the editor resolves from our root at run time, such as React. Nor a
 * CommonJS package that we load with `import()`, such as yaml: esbuild gives it no named exports.
 */
const INLINED = [
  // Most commands load these, and resolving modules is most of a command's start-up time.
  "@hono/node-server",
  "commander",
  "croner",
  "dotenv",
  "fastest-levenshtein",
  "get-tsconfig",
  "hono",
  "jsonc-parser",
  "package-manager-detector",
  "picocolors",
  "zod",
  // `explore` needs these parsers, and must work offline.
  "ejs",
  "handlebars",
  "pug-lexer",
  "pug-parser",
  // We use a small part of the files that these install.
  "caniemail",
  "csv-parse",
  "diff",
  "numfmt",
  "postal-mime",
];

/** @param {string} specifier @returns {boolean} */
export function isInlined(specifier) {
  return INLINED.some((name) => specifier === name || specifier.startsWith(`${name}/`));
}

/**
 * The launcher installs a clone without its devDependencies. Such a clone gets the inlined ones in a folder of their
 * own, at the lockfile's versions.
 * @param {string} root
 * @returns {string[]} The extra folders in which esbuild must look for packages.
 */
export function installInlined(root) {
  if (INLINED.every((name) => fs.existsSync(join(root, "node_modules", name)))) return [];
  const folder = join(root, ".cache", "inlined");
  const { devDependencies } = readPackageJson(root);
  const dependencies = Object.fromEntries(INLINED.map((name) => [name, devDependencies[name]]));
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, dependencies }));
  fs.copyFileSync(join(root, "package-lock.json"), join(folder, "package-lock.json"));
  const command = "npm install --ignore-scripts --no-audit --no-fund --loglevel=error";
  const { status } = spawnSync(command, { cwd: folder, shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) throw new Error(`\`${command}\` failed in ${folder}.`);
  return [join(folder, "node_modules")];
}

/**
 * The licence of each package in a bundle. Most licences require that their text goes with every copy.
 * @param {string} root
 * @param {import("esbuild").Metafile} metafile
 * @returns {string}
 */
export function licensesOf(root, { outputs }) {
  const files = Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const folders = files.flatMap(
    (file) => /^(?!\(disabled\)).*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [],
  );
  const notices = [...new Set(folders)].map((folder) => licenseOf(resolve(root, folder)));
  return [...new Set(notices)].sort().join("\n\n---\n\n");
}

/** @param {string} folder @returns {string} */
function licenseOf(folder) {
  const { name, version, license = "see its text" } = readPackageJson(folder);
  const texts = fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|notice|copying)/i.test(entry.name))
    .map((entry) => fs.readFileSync(join(folder, entry.name), "utf8").trim());
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

/** @param {string} folder @returns {{ name: string, version: string, license?: string, devDependencies: Record<string, string> }} */
function readPackageJson(folder) {
  return JSON.parse(fs.readFileSync(join(folder, "package.json"), "utf8"));
}
