import { chmodSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const outdir = `${root}dist`;

// Every command loads these. Inside the bundle they cost no module resolution, which is most of a start.
const INLINED =
  /^(commander|picocolors|jsonc-parser|get-tsconfig|fastest-levenshtein|package-manager-detector|zod|croner)(\/|$)/;

rmSync(outdir, { recursive: true, force: true });
await build({
  absWorkingDir: root,
  entryPoints: { cli: "skill/cli.ts" },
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
chmodSync(`${outdir}/cli.js`, 0o755);
