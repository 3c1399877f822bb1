import { posix } from "node:path";
import type { Codebase } from "../source/codebase.js";

/** The host path of the template that a migrated component's text says it came from. */
export function originOf(text: string): string | undefined {
  return /^\/\/ Migrated from (.*)\.$/m.exec(text)?.[1];
}

/** The folder of the package that holds a file. */
export function packageOf({ files }: Codebase, file: string): string {
  let dir = posix.dirname(file);
  while (dir !== "." && !files.has(`${dir}/package.json`)) dir = posix.dirname(dir);
  return dir;
}

/** The components that a migration wrote, by their originals' files. */
export function migratedIn(codebase: Codebase): Map<string, string> {
  return new Map(
    [...codebase.sources].flatMap(([file, text]): [string, string][] => {
      const origin = text.includes("// Migrated from ") ? originOf(text) : undefined;
      return origin ? [[posix.join(packageOf(codebase, file), origin), file]] : [];
    }),
  );
}
