import { createRequire } from "node:module";
import { dirname, extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { build, type Loader, type OnLoadResult, type Plugin } from "esbuild";
import { messageOf } from "../../scaffolds/runtime/mail/errors.js";
import { readTextFile } from "../host/text-file.js";
import { COMPONENTS_REQUIRED, createResolver, EMPTY, OWN_RUNTIME, REQUIRED } from "./packages.js";

export interface Bundle {
  /** The body of an async function that takes `BUNDLE_PARAMETERS`. It has no import or export. */
  code: string;
  /** Its sources are relative to the template's folder. */
  sourceMap: string;
}

export const BUNDLE_PARAMETERS = ["require", "__load", "console", "__env", "__loaded"];

const CODE: Record<string, Loader> = { ".tsx": "tsx", ".ts": "ts", ".mts": "ts", ".cts": "ts" };
const PICTURES = [".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp"];
const USES_OWN_PATH = /\b(import\.meta|__dirname|__filename)\b/;

/** Gives each file in the bundle its own `import.meta`. It is added to the first line, so line numbers don't change. */
function loadSource(file: string): OnLoadResult {
  const text = readTextFile(file)?.text ?? "";
  const meta = { url: pathToFileURL(file).href, filename: file, dirname: dirname(file), env: {} };
  const contents = USES_OWN_PATH.test(text)
    ? `var __meta = ${JSON.stringify(meta)};${text.replace(/^#!.*/, "")}`
    : text;
  return { contents, loader: CODE[extname(file)] ?? "jsx" };
}

function hostPlugin(templateDir: string): Plugin {
  return {
    name: "host",
    setup(bundler) {
      bundler.onResolve({ filter: /^[^./]/ }, createResolver(bundler, templateDir));
      bundler.onLoad({ filter: /./, namespace: EMPTY }, () => ({ contents: "" }));
      bundler.onLoad({ filter: /./, namespace: REQUIRED }, ({ path }) => ({
        contents: `module.exports = __load(${JSON.stringify(path)});`,
      }));
      bundler.onLoad({ filter: /./, namespace: COMPONENTS_REQUIRED }, ({ path }) => {
        const names = Object.keys(createRequire(path)(path)).filter((name) => name !== "default");
        return { contents: `export const { ${names.join(", ")} } = __load(${JSON.stringify(path)});` };
      });
      bundler.onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: "file" }, ({ path }) => {
        try {
          return loadSource(path);
        } catch (error) {
          return { errors: [{ text: messageOf(error), detail: error }] };
        }
      });
    },
  };
}

/** Bundles a template with our renderer, in memory, so that both get the same React. Throws esbuild's failure. */
export async function bundleTemplate(file: string): Promise<Bundle> {
  const dir = dirname(file);
  const contents = [
    `import * as template from ${JSON.stringify(file)};`,
    `import { renderEmail } from ${JSON.stringify(join(OWN_RUNTIME, "render-email.ts"))};`,
    "__loaded({ module: template, renderEmail });",
  ].join("\n");
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: dir },
    absWorkingDir: dir,
    outfile: join(dir, "bundle.js"),
    write: false,
    bundle: true,
    format: "esm",
    platform: "node",
    target: "node20.19",
    jsx: "automatic",
    // The host's tsconfig may set JSX up for another library. Its paths are followed by the plugin.
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
    define: {
      "import.meta": "__meta",
      __dirname: "__meta.dirname",
      __filename: "__meta.filename",
      "process.env": "__env",
    },
    loader: { ".css": "empty", ...Object.fromEntries(PICTURES.map((end) => [end, "dataurl"])) },
    sourcemap: "external",
    sourcesContent: false,
    logLevel: "silent",
    plugins: [hostPlugin(dir)],
  });
  const output = (end: string): string => outputFiles.find(({ path }) => path.endsWith(end))?.text ?? "";
  return { code: output(".js"), sourceMap: output(".js.map") };
}
