import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Host } from "../host.js";
import type { Language } from "../manifest.js";
import type { Compiler } from "./compiler.js";
import { isBundled } from "./framework.js";
import { declaredRange, type PackageJson } from "./package-json.js";

function hasSource(root: string, kind: RegExp): boolean {
  const names = [root, join(root, "src")]
    .filter((dir) => statSync(dir, { throwIfNoEntry: false })?.isDirectory())
    .flatMap((dir) => readdirSync(dir));
  return names.some((name) => kind.test(name) && !/\.(d|config|test|spec)\./.test(name));
}

/** A tsconfig doesn't settle it: tsx runs TypeScript without one, and some only check JavaScript that Node runs. */
export function detectLanguage(
  root: string,
  packageJson: PackageJson,
  framework: string,
  compiler: Compiler,
): Language {
  const hasTypeScript = (): boolean => hasSource(root, /\.[cm]?tsx?$/);
  if (!compiler.tsconfig) {
    const runsIt = ["tsx", "ts-node", "typescript"].some((name) => declaredRange(packageJson, name));
    return runsIt && hasTypeScript() ? "typescript" : "javascript";
  }
  const { allowJs, checkJs, noEmit } = compiler.options;
  const onlyChecks = (allowJs || checkJs) && noEmit && !isBundled(framework);
  return onlyChecks && !hasTypeScript() && hasSource(root, /\.[cm]?js$/) ? "javascript" : "typescript";
}

/** Plain Node runs this host's source, and can't import JSX. */
export function runsOnPlainNode({ language, framework }: Host): boolean {
  return language === "javascript" && !isBundled(framework);
}

/** Plans name TypeScript files. This is the name that one of them gets on disk. */
export function writtenPath({ language }: Host, path: string): string {
  return language === "javascript" ? path.replace(/(?<!\.d)\.ts(x?)$/, ".js$1") : path;
}
