import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import type { Layout } from "../manifest.js";
import { readTextFile } from "../text-file.js";
import type { Compiler } from "./compiler.js";
import { isBundled } from "./framework.js";

function reactRouterDir(root: string): string {
  const configs = ["ts", "js", "mjs"].map(
    (end) => readTextFile(join(root, `react-router.config.${end}`))?.text,
  );
  const [, named = "app"] = /^[^/\n]*\bappDirectory\s*:\s*["'`]([^"'`\n]+)/m.exec(configs.join("\n")) ?? [];
  return posix.join(named, ".").replace(/^\.$|\/$/, "");
}

export function detectSourceDir(root: string, framework: string, compiler: Compiler): string {
  const has = (path: string): boolean => existsSync(join(root, path));
  // Next.js ignores src/app once there is a root app/ or pages/.
  if (framework === "next") return has("src") && !has("app") && !has("pages") ? "src" : "";
  if (framework === "react-router") return reactRouterDir(root);
  if (framework === "sveltekit") return "src";
  if (compiler.rootDir && !compiler.rootDir.startsWith("..")) return compiler.rootDir;
  const builds = (dir: string): boolean => compiler.includes(posix.join(dir, "lib/email.ts"));
  if (has("src") && builds("src")) return "src";
  return ["", "src", "server", "app"].find(builds) ?? "";
}

/**
 * Whether code in `sourceDir` can import from a root `emails/`. Where tsc writes the app's JavaScript it can't:
 * a file outside `rootDir` is an error, and with no `rootDir` it moves every file in the output folder.
 */
function buildsRootTemplates(framework: string, compiler: Compiler, sourceDir: string): boolean {
  if (sourceDir === "" || isBundled(framework) || !compiler.tsconfig || compiler.rootDir === "") return true;
  return compiler.options.noEmit === true && compiler.rootDir === undefined && !compiler.options.composite;
}

export function detectLayout(root: string, framework: string, compiler: Compiler, sourceDir: string): Layout {
  const inSource = posix.join(sourceDir, "emails");
  const atRoot =
    !existsSync(join(root, inSource)) &&
    buildsRootTemplates(framework, compiler, sourceDir) &&
    (existsSync(join(root, "emails")) || compiler.includes("emails/welcome.tsx"));
  return {
    templates: atRoot ? "emails" : inSource,
    runtime: posix.join(sourceDir, "utils/email"),
    lib: posix.join(sourceDir, "lib"),
  };
}
