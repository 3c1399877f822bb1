import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { createFilesMatcher, createPathsMatcher, parseTsconfig, type TsConfigResult } from "get-tsconfig";

/** The paths that a bare import may stand for, best first and with no extension added. */
export type Aliases = (specifier: string, importer: string) => string[];

interface Project {
  paths: ((specifier: string) => string[]) | null;
  includes(file: string): unknown;
}

function nearestConfig(dir: string): string | undefined {
  const file = ["tsconfig.json", "jsconfig.json"].map((name) => join(dir, name)).find(existsSync);
  return file ?? (dirname(dir) === dir ? undefined : nearestConfig(dirname(dir)));
}

/** A config and those behind its `references`. One that can't be read gives no aliases: most templates need none. */
function projectsOf(path: string, seen = new Set<string>()): Project[] {
  if (seen.has(path)) return [];
  seen.add(path);
  try {
    const tsconfig: TsConfigResult = { path, config: parseTsconfig(path) };
    const referenced = (tsconfig.config.references ?? []).flatMap((reference) => {
      const target = resolve(dirname(path), reference.path);
      return projectsOf(target.endsWith(".json") ? target : join(target, "tsconfig.json"), seen);
    });
    return [{ paths: createPathsMatcher(tsconfig), includes: createFilesMatcher(tsconfig) }, ...referenced];
  } catch {
    return [];
  }
}

/** Follows `paths` and `baseUrl` of the nearest tsconfig or jsconfig. A project that includes the importer goes first. */
export function createAliases(): Aliases {
  const byConfig = new Map<string, Project[]>();
  return (specifier, importer) => {
    const config = nearestConfig(dirname(importer));
    if (!config) return [];
    const projects = byConfig.get(config) ?? projectsOf(config);
    byConfig.set(config, projects);
    const ordered = new Set([...projects.filter((project) => project.includes(importer)), ...projects]);
    return [...ordered].flatMap((project) => project.paths?.(specifier) ?? []);
  };
}
