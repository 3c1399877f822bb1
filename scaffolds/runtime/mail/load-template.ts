import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { buildSync } from "esbuild";
import { root } from "../config/from-disk.js";
import type { TemplateModule } from "./template.js";

/**
 * Node can't import JSX, so each template is compiled in memory as the app starts. The app's files that it imports
 * go in with it, through the aliases in jsconfig.json too. Packages are shared with the app.
 */
export function loadTemplate(path: string): TemplateModule {
  const file = join(root, path);
  const { outputFiles } = buildSync({
    entryPoints: [file],
    bundle: true,
    write: false,
    packages: "external",
    platform: "node",
    format: "cjs",
    jsx: "automatic",
    loader: { ".js": "jsx", ".css": "empty" },
    define: { "import.meta.url": JSON.stringify(pathToFileURL(file).href) },
    logLevel: "silent",
  });
  const loaded = { exports: {} };
  const run = compileFunction(outputFiles[0]?.text ?? "", ["module", "exports", "require", "__dirname"], {
    filename: file,
  });
  run(loaded, loaded.exports, createRequire(file), dirname(file));
  // A CommonJS template may export the component itself. The registry lists no file that exports none.
  return { default: loaded.exports, ...loaded.exports } as TemplateModule;
}
