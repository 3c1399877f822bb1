import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { EmailError } from "../../../scaffolds/runtime/mail/errors.js";
import type { Host } from "../host.js";
import { type ComponentsPackage, readManifest } from "../manifest.js";
import { capitalise } from "../words.js";
import { detectCompiler } from "./compiler.js";
import { detectFramework } from "./framework.js";
import { detectLanguage } from "./language.js";
import { detectLayout, detectSourceDir } from "./layout.js";
import {
  ancestors,
  declaredRange,
  hostVersion,
  isOlder,
  type PackageJson,
  readPackageJson,
} from "./package-json.js";

function brandOf(root: string, { name }: PackageJson): string {
  const [, scope, rest] = /^(?:@([^/]+)\/)?(.*)$/s.exec(String(name || basename(root))) ?? [];
  const words = (scope ?? rest ?? "").split(/[\s._-]+/).filter(Boolean);
  return words.map(capitalise).join(" ") || "App";
}

function componentsOf(root: string, packageJson: PackageJson): ComponentsPackage {
  // Before version 6, `react-email` is only a preview tool and exports no components.
  const oldPreviewTool = isOlder(hostVersion(root, packageJson, "react-email"), [6]);
  const usesComponents = declaredRange(packageJson, "@react-email/components") !== undefined;
  return usesComponents || oldPreviewTool ? "@react-email/components" : "react-email";
}

/** The app in `root`, or undefined where there is no package.json. */
export function findHost(root: string): Host | undefined {
  const packageJson = readPackageJson(root);
  if (!packageJson) return undefined;
  const manifest = readManifest(root);
  const framework = detectFramework(packageJson);
  const compiler = detectCompiler(root);
  const sourceDir = detectSourceDir(root, framework, compiler);
  return {
    root,
    packageJson,
    brand: brandOf(root, packageJson),
    framework,
    compiler,
    language: manifest
      ? (manifest.setup.language ?? "typescript")
      : detectLanguage(root, packageJson, framework, compiler),
    sourceDir,
    layout: manifest?.setup.layout ?? detectLayout(root, framework, compiler, sourceDir),
    components: manifest?.setup.components ?? componentsOf(root, packageJson),
    vendored: !manifest || manifest.setup.vendored === true,
    manifest,
  };
}

export function detectHost(root: string): Host {
  const host = findHost(root);
  if (host) return host;
  const above = ancestors(root).find((dir) => existsSync(join(dir, "package.json")));
  const hint = above
    ? `Run this in your app's folder, or name it with --cwd. There is a package.json in ${above}.`
    : "Run this in your app's folder, or name it with --cwd. For a new app, run `npm init -y` first.";
  throw new EmailError("no_package_json", `There is no package.json in ${root}.`, hint);
}
