import { dirname, join, resolve } from "node:path";
import { isEmailError } from "../../scaffolds/runtime/mail/errors.js";
import { isBundled } from "../host/detect/framework.js";
import { declaredRange } from "../host/detect/package-json.js";
import type { Host } from "../host/host.js";
import { hostPath, importPath } from "../host/paths.js";
import { isFile, readTextFile } from "../host/text-file.js";
import { createAliases } from "./aliases.js";
import { listTemplates, TEMPLATE_EXTENSIONS } from "./list.js";

const REWRITERS = [
  "tsc-alias",
  "tsconfig-paths",
  "module-alias",
  "typescript-transform-paths",
  "@nestjs/cli",
];
const OTHER_TOOL = /\b(tsx|bun|esbuild|tsup|tsdown|swc|webpack|rollup|vite|ncc|babel)\b/;
const IMPORT = /^(?:import|export)\s+(?!type\b)[^;"']*?from\s*["']([^"'\n]+)["']/gm;
const SUFFIXES = TEMPLATE_EXTENSIONS.flatMap((end) => [end, `/index${end}`]);

/** tsc checks an import through `paths`, and then writes it unchanged for Node, which doesn't know it. */
function runsAliasesUnchanged({ compiler, framework, language, packageJson }: Host): boolean {
  const { paths, baseUrl, noEmit } = compiler.options;
  if (!(paths || baseUrl) || noEmit || language === "javascript" || isBundled(framework)) return false;
  const { build = "", start = "" } = packageJson.scripts ?? {};
  return !OTHER_TOOL.test(`${build} ${start}`) && !REWRITERS.some((name) => declaredRange(packageJson, name));
}

function importsOf(file: string): string[] {
  try {
    return [...(readTextFile(file)?.text ?? "").matchAll(IMPORT)].map(([, specifier = ""]) => specifier);
  } catch (error) {
    if (isEmailError(error)) return [];
    throw error;
  }
}

/** Each alias, in the templates or what they import, that previews well and will stop the compiled app from starting. */
export function unresolvedAliases(host: Host): { message: string; hint: string }[] {
  if (!runsAliasesUnchanged(host)) return [];
  const aliases = createAliases();
  const problems = [];
  const files = new Set(listTemplates(join(host.root, host.layout.templates)).map(({ file }) => file));
  for (const file of files) {
    // Node itself resolves a `#` import, through package.json.
    for (const specifier of importsOf(file).filter((name) => !name.startsWith("#"))) {
      const relative = specifier.startsWith(".");
      const target = (relative ? [resolve(dirname(file), specifier)] : aliases(specifier, file))
        .flatMap((base) => SUFFIXES.map((suffix) => base.replace(/\.[jt]sx?$/, "") + suffix))
        .find(isFile);
      if (target) files.add(target);
      if (!target || relative) continue;
      const from = hostPath(host.root, file);
      const fixed = importPath(
        from,
        hostPath(host.root, target),
        host.packageJson.type === "module" ? ".js" : "",
      );
      problems.push({
        message: `${from} imports "${specifier}". tsc leaves that alias as it is, so Node won't find it.`,
        hint: `Import "${fixed}", or add tsc-alias to the build.`,
      });
    }
  }
  return problems;
}

export function aliasWarnings(host: Host): string[] {
  return unresolvedAliases(host).map(({ message, hint }) => `${message} ${hint}`);
}
