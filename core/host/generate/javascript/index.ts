import { existsSync } from "node:fs";
import { join } from "node:path";
import { writtenPath } from "../../detect/language.js";
import { moduleSystemOf } from "../../detect/module-system.js";
import type { Host } from "../../host.js";
import type { FileChange } from "../../plan/plan.js";
import { formatCode } from "../format.js";
import { rewriteImports } from "../imports.js";
import { toCommonJs } from "./common-js.js";
import { documentProps } from "./props-doc.js";
import { stripTypes } from "./strip-types.js";

/** A template stays an ES module in any host, because a bundler always loads it. That finds `.jsx` only with no extension. */
function templateCode({ path, content }: FileChange): string {
  return rewriteImports(stripTypes(documentProps(content), path), (specifier) =>
    specifier.startsWith(".") ? specifier.replace(/\.js$/, "") : specifier,
  );
}

function moduleCode(host: Host, { path, content }: FileChange): string {
  const code = stripTypes(content, path);
  return moduleSystemOf(host) === "commonjs" && code !== "" ? toCommonJs(code) : code;
}

/** Turns the TypeScript files among `files` into JavaScript. One that held only types is left out. */
export async function toJavaScript(host: Host, files: FileChange[]): Promise<FileChange[]> {
  const converted: FileChange[] = [];
  for (const file of files) {
    const path = writtenPath(host, file.path);
    // A TypeScript file that is there already is the user's choice.
    const isTheirs =
      !["generated", "vendored"].includes(file.policy) && existsSync(join(host.root, file.path));
    if (path === file.path || isTheirs) {
      converted.push(file);
      continue;
    }
    const code = path.endsWith("x") ? templateCode(file) : moduleCode(host, file);
    // Without its types, the code can't pass a strict `checkJs`.
    const header = host.compiler.options.checkJs && file.policy !== "vendored" ? "// @ts-nocheck\n" : "";
    if (code !== "") converted.push({ ...file, path, content: header + (await formatCode(code, path)) });
  }
  return converted;
}
