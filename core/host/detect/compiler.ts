import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { createFilesMatcher, parseTsconfig, type TsConfigJson } from "get-tsconfig";
import { isRecord } from "../../../scaffolds/runtime/mail/data.js";
import { parseJson } from "../json.js";
import { hostPath } from "../paths.js";
import { readTextFile } from "../text-file.js";

export interface Compiler {
  /** The tsconfig that builds the app's server code, from the host's root. Undefined where there is none. */
  tsconfig: string | undefined;
  /** With `extends` followed. Paths in it are relative to the tsconfig. With no tsconfig, the jsconfig's. */
  options: TsConfigJson.CompilerOptions;
  /** From the host's root, where the tsconfig sets one. */
  rootDir: string | undefined;
  /** Whether the tsconfig's `include` or `files` covers this path from the host's root. */
  includes(path: string): boolean;
}

interface Project {
  path: string;
  config: TsConfigJson;
}

function readProject(path: string): Project | undefined {
  const file = readTextFile(path);
  if (!file) return undefined;
  const own = file.text.trim() === "" ? {} : parseJson(file.text, path, { comments: true });
  try {
    return { path, config: parseTsconfig(path) };
  } catch {
    // What it extends isn't installed or generated yet, so its own settings are all that can be known.
    return { path, config: isRecord(own) ? own : {} };
  }
}

function covers({ path, config }: Project, file: string): boolean {
  const { extends: _, ...resolved } = config;
  return createFilesMatcher({ path, config: resolved })(file) !== undefined;
}

/** A root tsconfig with only `references` builds nothing itself: one of those projects does. */
function buildingProject(root: string, top: Project): Project {
  const { references = [], files, include } = top.config;
  if (references.length === 0 || files?.length || include?.length || !(files || include)) return top;
  const projects = references.flatMap((reference) => {
    const target = resolve(root, reference.path);
    const path = target.endsWith(".json") ? target : join(target, "tsconfig.json");
    return readProject(path) ?? [];
  });
  const coversFolder = (project: Project): boolean =>
    ["src", "server", "app", "."].some((dir) => covers(project, join(root, dir, "lib", "email.ts")));
  const candidates = projects.filter(coversFolder);
  const server = candidates.find(({ path }) => /server|node|api/i.test(hostPath(root, path)));
  return server ?? candidates[0] ?? projects[0] ?? top;
}

export function detectCompiler(root: string): Compiler {
  const path = join(root, "tsconfig.json");
  const top = existsSync(path) ? readProject(path) : undefined;
  if (!top) {
    const options = readProject(join(root, "jsconfig.json"))?.config.compilerOptions ?? {};
    return { tsconfig: undefined, options, rootDir: undefined, includes: () => true };
  }
  const project = buildingProject(root, top);
  const options = project.config.compilerOptions ?? {};
  return {
    tsconfig: hostPath(root, project.path),
    options,
    rootDir: options.rootDir && hostPath(root, resolve(dirname(project.path), options.rootDir)),
    includes: (file) => covers(project, join(root, file)),
  };
}
