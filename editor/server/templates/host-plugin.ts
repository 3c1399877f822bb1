import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, extname, join, normalize } from "node:path";
import { type Loader, type OnResolveArgs, type PluginBuild, transform } from "esbuild";
import { getMimeType } from "hono/utils/mime";
import type { Plugin, Rolldown } from "vite";
import { readTextFile } from "../../../core/host/text-file.js";
import { createResolver, EMPTY } from "../../../core/templates/packages.js";
import { PACKAGE_PREFIX } from "./thread.js";

// `skipSelf` holds only during the call that gave the context, and the rules outlive that.
const BY_VITE = { skipSelf: false, custom: { byVite: true } };
const NOTHING = "\0nothing";
const CODE = /\.[cm]?[jt]sx?$/;
const PICTURE = /\.(png|jpe?g|gif|svg|webp)$/;
const INSTALLED = /[\\/]node_modules[\\/].*\.([cm]?js|node)$/;
const COMPONENT_PACKAGES = /[\\/]node_modules[\\/](react-email|@react-email)[\\/].*\.mjs$/;
const LOADERS: Record<string, Loader> = { ".tsx": "tsx", ".ts": "ts", ".mts": "ts", ".cts": "ts" };

function reactSeenBy(file: string): string | undefined {
  try {
    return createRequire(file).resolve("react");
  } catch {
    return undefined;
  }
}

export interface HostPluginOptions {
  templatesDir(): string;
  /** Goes up when a file changes. */
  generation(): number;
  onRead(file: string): void;
}

/** Makes Vite find and compile modules by the rules of every other command: one React, and the host's aliases. */
export function hostPlugin({ templatesDir, generation, onRead }: HostPluginOptions): Plugin {
  let rules: { generation: number; resolve: ReturnType<typeof createResolver> } | undefined;

  async function find(
    vite: Rolldown.PluginContext,
    path: string,
    importer: string,
  ): Promise<string | undefined> {
    if (rules?.generation !== generation()) {
      const resolve = async (id: string, { resolveDir }: { resolveDir: string }): Promise<unknown> => {
        const found = await vite.resolve(id, join(resolveDir, "index.ts"), BY_VITE);
        return found ? { path: normalize(found.id), errors: [] } : { errors: [{}] };
      };
      // The rules are written for esbuild, and use nothing of it but `resolve`, its `path` and its `errors`.
      rules = {
        generation: generation(),
        resolve: createResolver({ resolve } as PluginBuild, templatesDir()),
      };
    }
    const where = {
      importer,
      resolveDir: dirname(importer),
      namespace: "file",
      pluginData: undefined,
      with: {},
    };
    const args: OnResolveArgs = { path, kind: "import-statement", ...where };
    const found = await rules.resolve(args);
    return found?.namespace === EMPTY ? NOTHING : found?.path;
  }

  return {
    name: "host",
    enforce: "pre",
    async resolveId(id, from, { custom }) {
      if (custom?.byVite) return undefined;
      if (id.endsWith(".css")) return NOTHING;
      if (!from || /^([./\0]|\w+:)/.test(id)) return undefined;
      const importer = normalize(from);
      const file = await find(this, id, importer);
      if (file === undefined || !INSTALLED.test(file)) return file?.replaceAll("\\", "/");
      // Our copy of the components goes through Vite, which gives it the host's React. Node would give it ours.
      if (COMPONENT_PACKAGES.test(file) && reactSeenBy(file) !== (await find(this, "react", importer)))
        return file;
      return { id: PACKAGE_PREFIX + encodeURIComponent(file), external: true };
    },
    async load(id) {
      if (id === NOTHING) return "";
      if (id.startsWith("\0")) return undefined;
      if (!INSTALLED.test(id)) onRead(id);
      if (PICTURE.test(id)) {
        return `export default "data:${getMimeType(id)};base64,${readFileSync(id, "base64")}";`;
      }
      if (!CODE.test(id) || INSTALLED.test(id)) return undefined;
      const { code } = await transform(readTextFile(id)?.text ?? "throw new Error();", {
        loader: LOADERS[extname(id)] ?? "jsx",
        target: "node20.19",
        jsx: "automatic",
        tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
      });
      return { code, moduleType: "js" };
    },
  };
}
