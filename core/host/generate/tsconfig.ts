import { join, posix } from "node:path";
import { readPath } from "../../../scaffolds/runtime/mail/data.js";
import { listTemplates } from "../../templates/list.js";
import { isBundled } from "../detect/framework.js";
import type { Host } from "../host.js";
import { parseJson } from "../json.js";
import { setJsonValue } from "../json-edit.js";
import type { FileChange } from "../plan/plan.js";
import { readTextFile } from "../text-file.js";

const NEW_TSCONFIG = {
  compilerOptions: {
    target: "ES2022",
    module: "NodeNext",
    jsx: "react-jsx",
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  },
};

/** Only options that the host has no opinion on, or that can't work as they are. */
function neededOptions(host: Host): Record<string, unknown> {
  const { jsx, skipLibCheck, resolveJsonModule, allowJs, moduleResolution = "" } = host.compiler.options;
  const bundled = isBundled(host.framework);
  const templates = listTemplates(join(host.root, host.layout.templates));
  return {
    // `preserve` leaves JSX for a bundler, and Node can't run it.
    ...(jsx === undefined || (jsx === "preserve" && !bundled) ? { jsx: "react-jsx" } : {}),
    // React Email's own declarations don't pass a check.
    ...(skipLibCheck === undefined ? { skipLibCheck: true } : {}),
    ...(bundled && !resolveJsonModule && moduleResolution.toLowerCase() !== "bundler"
      ? { resolveJsonModule: true }
      : {}),
    ...(!allowJs && templates.some(({ file }) => /\.jsx?$/.test(file)) ? { allowJs: true } : {}),
  };
}

/** A composite project must list every file that it imports. */
function withIncludes(host: Host, tsconfig: string, text: string): string {
  const include = readPath(parseJson(text, tsconfig, { comments: true }), "include");
  if (!host.compiler.options.composite || !Array.isArray(include)) return text;
  const { templates, runtime, lib } = host.layout;
  return [`${templates}/welcome.tsx`, `${runtime}/index.ts`, `${lib}/email.ts`]
    .filter((file) => !host.compiler.includes(file))
    .map((file) => posix.relative(posix.dirname(tsconfig), posix.dirname(file)))
    .reduce((edited, folder) => setJsonValue(edited, ["include", -1], folder), text);
}

/** Gives the tsconfig what JSX needs, with its comments kept. */
export function planTsconfig(host: Host): FileChange {
  const { tsconfig } = host.compiler;
  if (!tsconfig) {
    return { path: "tsconfig.json", content: `${JSON.stringify(NEW_TSCONFIG, null, 2)}\n`, policy: "merged" };
  }
  const before = readTextFile(join(host.root, tsconfig))?.text ?? "";
  const text = Object.entries(neededOptions(host)).reduce(
    (edited, [option, value]) => setJsonValue(edited, ["compilerOptions", option], value),
    before.trim() === "" ? "{}\n" : before,
  );
  return { path: tsconfig, content: withIncludes(host, tsconfig, text), policy: "merged" };
}
