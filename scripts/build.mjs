import { chmodSync, readdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildPage } from "./build-page.mjs";
import { installInlined, isInlined, licensesOf } from "./inlined-packages.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const outdir = `${root}dist`;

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
  nodePaths: installInlined(root),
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
            kind === "entry-point" || isInlined(path) || relative(root, importer).includes("node_modules");
          return inlined ? undefined : { path, external: true };
        });
      },
    },
  ],
});
await buildPage(root);
// Old chunks are removed last, so that a command that starts during a build still finds its files.
for (const file of readdirSync(outdir)) {
  if (file !== "editor" && !(`dist/${file}` in metafile.outputs))
    rmSync(`${outdir}/${file}`, { recursive: true });
}
writeFileSync(`${outdir}/licenses.txt`, licensesOf(root, metafile));
const now = new Date();
utimesSync(`${outdir}/cli.js`, now, now);
chmodSync(`${outdir}/cli.js`, 0o755);
