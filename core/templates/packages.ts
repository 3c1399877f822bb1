import { createRequire, isBuiltin } from "node:module";
import { dirname, join } from "node:path";
import type { OnResolveArgs, OnResolveResult, PluginBuild } from "esbuild";
import { ancestors, installedVersion, isOlder, readPackageJson } from "../host/detect/package-json.js";
import { packageRoot } from "../package-root.js";
import { createAliases } from "./aliases.js";

/** Modules in this namespace stay out of the bundle, and are required when it runs. */
export const REQUIRED = "required";
/** Like `REQUIRED`, but lists its exports, so that importing a missing component is a build error with a line number. */
export const COMPONENTS_REQUIRED = "components";
export const EMPTY = "empty";
export const OWN_RUNTIME = join(packageRoot, "scaffolds", "runtime", "mail");

const REACT = /^react(-dom)?(\/|$)/;
const COMPONENTS = /^(react-email$|@react-email\/)/;
const RENDER = "@react-email/render";
const NESTED = Symbol("nested");

function requirePath(specifier: string, dir: string): string | undefined {
  try {
    return createRequire(join(dir, "index.js")).resolve(specifier);
  } catch {
    return undefined;
  }
}

function hasVersion(dir: string, name: string, minimum: number[]): boolean {
  const version = installedVersion(dir, name);
  return version !== undefined && !isOlder(version.split(/[.-]/).map(Number), minimum);
}

function isCommonJsPackage(file: string): boolean {
  if (!/[\\/]node_modules[\\/].*\.(c?js|node)$/.test(file)) return false;
  if (!file.endsWith(".js")) return true;
  for (const dir of ancestors(dirname(file))) {
    const packageJson = readPackageJson(dir);
    if (packageJson) return packageJson.type !== "module";
  }
  return true;
}

/**
 * Resolves the bare imports of a template in `templateDir`. Every import of React gets the same copy: the host's if it
 * has both `react` and `react-dom`, and otherwise ours. A CommonJS package may be native, so Node loads it, provided
 * that it would get the same copy of React.
 */
export function createResolver(
  build: PluginBuild,
  templateDir: string,
): (args: OnResolveArgs) => Promise<OnResolveResult | undefined> {
  const aliases = createAliases();
  const hostHasReact = ["react", "react-dom"].every((name) => requirePath(name, templateDir));
  const reactHome = hostHasReact ? templateDir : packageRoot;
  const react = requirePath("react", reactHome);
  const canRequire = (file: string): boolean =>
    isCommonJsPackage(file) && requirePath("react", dirname(file)) === react;

  /** The folders to look for a package from, best first. */
  const homesOf = ({ path, resolveDir }: OnResolveArgs): string[] => {
    // Older versions of `render` corrupt text, and before version 6 `react-email` has no components.
    if (path === RENDER && resolveDir === OWN_RUNTIME) {
      return [hasVersion(templateDir, RENDER, [2, 0, 8]) ? templateDir : packageRoot];
    }
    if (path === "react-email" && !hasVersion(resolveDir, path, [6])) return [packageRoot];
    return COMPONENTS.test(path) ? [resolveDir, packageRoot] : [resolveDir];
  };

  return async (args) => {
    const { path, kind, importer, pluginData } = args;
    if (pluginData === NESTED) return undefined;
    if (path === "server-only") return { path, namespace: EMPTY };
    const reactFile = REACT.test(path) && requirePath(path, reactHome);
    if (reactFile) return { path: reactFile, namespace: REQUIRED };

    const aliased = /[\\/]node_modules[\\/]/.test(importer) ? [] : aliases(path, importer);
    for (const target of aliased) {
      const found = await build.resolve(target, { kind, resolveDir: args.resolveDir, pluginData: NESTED });
      if (found.errors.length === 0) return { path: found.path };
    }
    if (isBuiltin(path)) return { path, namespace: REQUIRED };
    for (const resolveDir of homesOf(args)) {
      // Node loads these once for all templates. Bundling them takes most of a second each time.
      const components = COMPONENTS.test(path) ? requirePath(path, resolveDir) : undefined;
      if (components && canRequire(components)) return { path: components, namespace: COMPONENTS_REQUIRED };
      const found = await build.resolve(path, { kind, resolveDir, pluginData: NESTED });
      if (found.errors.length > 0) continue;
      const toNode = canRequire(found.path);
      return { path: found.path, sideEffects: found.sideEffects, ...(toNode ? { namespace: REQUIRED } : {}) };
    }
    return undefined;
  };
}
