// Builds the editor's page in advance, so that the editor has nothing to compile when it starts.
import * as fs from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { licensesOf } from "./inlined-packages.mjs";

/** @param {string} path @returns {number} */
const modifiedAt = (path) =>
  fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Number.POSITIVE_INFINITY;

/** @param {string} root @param {string} record @param {string} index @returns {boolean} */
function isFresh(root, record, index) {
  if (!fs.existsSync(record) || !fs.existsSync(index)) return false;
  /** @type {{ startedAt: number, inputs: string[] }} */
  const { startedAt, inputs } = JSON.parse(fs.readFileSync(record, "utf8"));
  return inputs.every((input) => modifiedAt(join(root, input)) < startedAt);
}

/** Writes and then renames, so that an open page or another build never reads half a file. @param {string} file @param {Uint8Array | string} content @returns {void} */
function replace(file, content) {
  fs.writeFileSync(`${file}.${process.pid}.tmp`, content);
  fs.renameSync(`${file}.${process.pid}.tmp`, file);
}

/** Lets the browser fetch the entry's chunks at the same time as the entry. @param {import("esbuild").Metafile} metafile @returns {string} */
function preloads({ outputs }) {
  const chunks =
    outputs["dist/editor/main.js"]?.imports.filter(({ kind }) => kind === "import-statement") ?? [];
  return chunks.map(({ path }) => `<link rel="modulepreload" href="/assets/${basename(path)}" />`).join("");
}

/** @param {string} root @returns {Promise<void>} */
export async function buildPage(root) {
  const outdir = join(root, "dist", "editor");
  const record = join(root, ".cache", "page.json");
  const index = join(outdir, "index.html");
  // A clone without the development packages gets them when `preview` is first run.
  if (!fs.existsSync(join(root, "node_modules", "@xyflow", "react")) || isFresh(root, record, index)) return;

  const startedAt = Date.now();
  const { metafile, outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ["editor/web/main.tsx", "editor/web/icon.svg"],
    outdir,
    publicPath: "/assets",
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    target: "es2023",
    loader: { ".woff2": "file", ".svg": "copy" },
    alias: {
      // @react-email/editor pins its own copy. The page compares components by identity, so it needs a single copy.
      "react-email": "react-email",
      "prettier/standalone": "./editor/web/compose/render/no-prettier.ts",
      "prettier/plugins/html": "./editor/web/compose/render/no-prettier.ts",
    },
    define: { "process.env.NODE_ENV": '"production"' },
    metafile: true,
    write: false,
    logLevel: "warning",
  });
  for (const folder of [outdir, join(root, ".cache")]) fs.mkdirSync(folder, { recursive: true });
  for (const { path, contents } of outputFiles) replace(path, contents);
  const html = fs.readFileSync(join(root, "editor", "web", "index.html"), "utf8");
  replace(index, html.replace("</head>", `${preloads(metafile)}</head>`));
  replace(join(outdir, "licenses.txt"), licensesOf(root, metafile));
  const current = ["index.html", "licenses.txt", ...outputFiles.map(({ path }) => basename(path))];
  for (const file of fs.readdirSync(outdir)) {
    if (!current.includes(file) && !file.endsWith(".tmp")) fs.rmSync(join(outdir, file), { force: true });
  }
  const own = Object.keys(metafile.inputs).filter((input) => !input.includes("node_modules"));
  const inputs = [...own, "editor/web/index.html", "scripts/build-page.mjs", "package-lock.json"];
  replace(record, JSON.stringify({ startedAt, inputs }));
}
