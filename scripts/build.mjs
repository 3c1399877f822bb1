import { chmodSync, readdirSync, rmSync, utimesSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildPage } from "./build-page.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const outdir = `${root}dist`;

// Every command loads these. Inside the bundle they cost no module resolution, which is most of a start.
const INLINED =
  /^(commander|picocolors|jsonc-parser|get-tsconfig|fastest-levenshtein|package-manager-detector|dotenv|zod|croner|hono|@hono)(\/|$)/;

const { metafile } = await build({
  metafile: true,
  absWorkingDir: root,
  entryPoints: { cli: "skill/cli.ts", inspector: "editor/server/templates/inspector-worker.ts" },
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  logLevel: "warning",
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
  plugins: [
    {
      name: "packages-stay-external",
      setup(bundler) {
        bundler.onResolve({ filter: /^[^./]/ }, ({ path, importer, kind }) => {
          const inlined =
            kind === "entry-point" || INLINED.test(path) || importer.startsWith(`${root}node_modules`);
          return inlined ? undefined : { path, external: true };
        });
      },
    },
  ],
});
await buildPage(root);
// Stale chunks go last, so that a command that starts during a build still finds its files.
for (const file of readdirSync(outdir)) {
  if (file !== "editor" && !(`dist/${file}` in metafile.outputs))
    rmSync(`${outdir}/${file}`, { recursive: true });
}
const now = new Date();
utimesSync(`${outdir}/cli.js`, now, now);
chmodSync(`${outdir}/cli.js`, 0o755);
