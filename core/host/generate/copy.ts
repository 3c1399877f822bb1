import { posix } from "node:path";
import { isBundled } from "../detect/framework.js";
import { importExtension } from "../detect/module-system.js";
import type { Host } from "../host.js";
import { importPath } from "../paths.js";
import { rewriteImports } from "./imports.js";
import { hostSpecifier } from "./packages.js";
import { placeOf, readScaffold, resolveScaffold } from "./scaffold-paths.js";

export interface CopyOptions {
  /** The host path that the copy gets, where that isn't the scaffold's usual place. */
  to?: string;
  /** Scaffolds that stand in for others: `providers/ses.ts` for `providers/resend.ts`. */
  swaps?: Readonly<Record<string, string>>;
  /** Scaffolds that are somewhere else than their usual place, with their host paths. */
  places?: ReadonlyMap<string, string>;
}

export interface Copy {
  content: string;
  /** The scaffolds and the packages that it imports, as this project names them. */
  scaffolds: string[];
  packages: string[];
}

/** These compile JSX for React unasked. */
const REACT_FRAMEWORKS = ["next", "react-router", "remix", "tanstack-start"];

/** A host may compile JSX the classic way or for another library, and tsx reads only the root tsconfig, for the files that it includes. */
function needsJsxPragma({ compiler, framework }: Host, to: string): boolean {
  const { jsx, jsxImportSource = "react" } = compiler.options;
  const unseenByTsx = !compiler.includes(to) || (compiler.tsconfig ?? "tsconfig.json") !== "tsconfig.json";
  const otherBundler = isBundled(framework) && !REACT_FRAMEWORKS.includes(framework);
  return (
    to.endsWith(".tsx") && (otherBundler || jsx === "react" || jsxImportSource !== "react" || unseenByTsx)
  );
}

export const jsxPragma = (host: Host, to: string): string =>
  needsJsxPragma(host, to) ? "/** @jsxRuntime automatic */\n/** @jsxImportSource react */\n" : "";

/** A bundler needs no import attribute, and under `"module": "ES2022"` the compiler refuses one. */
function forJsonImports({ framework, compiler }: Host, code: string): string {
  const needed = !isBundled(framework) || /^node/i.test(compiler.options.module ?? "");
  return needed ? code : code.replace(' with { type: "json" }', "");
}

export function copyWithImports(host: Host, scaffold: string, options: CopyOptions = {}): Copy {
  const { to = placeOf(host, scaffold), swaps = {}, places } = options;
  const scaffolds: string[] = [];
  const packages: string[] = [];
  const source = readScaffold(scaffold);
  const content = rewriteImports(source, (specifier) => {
    if (specifier.startsWith("node:")) return specifier;
    if (!specifier.startsWith(".")) {
      packages.push(specifier);
      return hostSpecifier(host, specifier);
    }
    const imported = resolveScaffold(posix.join(posix.dirname(scaffold), specifier));
    const target = swaps[imported] ?? imported;
    scaffolds.push(target);
    return importPath(to, places?.get(target) ?? placeOf(host, target), importExtension(host));
  });
  return { content: jsxPragma(host, to) + forJsonImports(host, content), scaffolds, packages };
}

/** The text of `scaffolds/<scaffold>`, with its imports rewritten for this host. */
export function copyScaffold(host: Host, scaffold: string, options: CopyOptions = {}): string {
  return copyWithImports(host, scaffold, options).content;
}
