import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import { parseJson } from "../json.js";
import { readTextFile } from "../text-file.js";

export interface PackageJson {
  name?: string;
  version?: string;
  type?: string;
  main?: string;
  scripts?: Record<string, string>;
  workspaces?: string[] | { packages?: string[] };
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

export function readPackageJson(dir: string): PackageJson | undefined {
  const path = join(dir, "package.json");
  const file = readTextFile(path);
  if (!file) return undefined;
  const json = parseJson(file.text, path);
  if (isRecord(json)) return json;
  throw new EmailError("invalid_json", `${path} is not a JSON object.`, "Restore it from version control.");
}

export function declaredRange(packageJson: PackageJson, name: string): string | undefined {
  return packageJson.dependencies?.[name] ?? packageJson.devDependencies?.[name];
}

/** `dir`, then each folder above it. */
export function ancestors(dir: string): string[] {
  return dirname(dir) === dir ? [dir] : [dir, ...ancestors(dirname(dir))];
}

export function installedVersion(root: string, name: string): string | undefined {
  const folders = ancestors(root).map((dir) => join(dir, "node_modules", name));
  const folder = folders.find((candidate) => existsSync(join(candidate, "package.json")));
  return folder && readPackageJson(folder)?.version;
}

/** The version that a declared package has: the installed one, else the lowest that its range allows. */
export function hostVersion(root: string, packageJson: PackageJson, name: string): number[] | undefined {
  const range = declaredRange(packageJson, name);
  if (range === undefined) return undefined;
  return /\d+(\.\d+)*/
    .exec(installedVersion(root, name) ?? range)?.[0]
    .split(".")
    .map(Number);
}

export function isOlder(version: number[] | undefined, minimum: number[]): boolean {
  if (!version) return false;
  const differences = minimum.map((part, index) => (version[index] ?? 0) - part);
  return (differences.find((difference) => difference !== 0) ?? 0) < 0;
}
