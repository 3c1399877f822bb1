import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compileFunction } from "node:vm";
import { build, type Plugin } from "esbuild";
import type { simulate } from "./simulate.js";

/** A change to the text of a file under scaffolds/runtime/, made in the bundle only. */
export interface Patch {
  file: string;
  from: string | RegExp;
  to: string;
}

const HERE = fileURLToPath(new URL(".", import.meta.url));
const SCAFFOLDS = join(HERE, "../../scaffolds/runtime");

const ALWAYS: Patch[] = [
  // So that a handful of people make several batches.
  { file: "engine/enrolment.ts", from: /const BATCH = \d+/, to: "const BATCH = 2" },
  // So that most first attempts go without a read of their record, and the rest with one.
  { file: "mail/pipeline.ts", from: /EMPTY_CHECKS_TO_SKIP = \d+/, to: "EMPTY_CHECKS_TO_SKIP = 1" },
  {
    file: "mail/render-email.ts",
    from: /^[\s\S]*$/,
    to: 'export * from "../../../tests/simulation/render.js";',
  },
];

function patchedFiles(patches: Patch[]): Map<string, string> {
  const texts = new Map<string, string>();
  for (const { file, from, to } of patches) {
    const path = join(SCAFFOLDS, file);
    const before = texts.get(path) ?? readFileSync(path, "utf8");
    const after = before.replace(from, () => to);
    if (after === before)
      throw new Error(`scaffolds/runtime/${file} no longer has ${from}. Update the patch.`);
    texts.set(path, after);
  }
  return texts;
}

/** `inject` replaces only globals, so what is imported from Node is replaced here. */
function withVirtualImports(text: string): string {
  return text
    .replaceAll("randomUUID()", "virtualUUID()")
    .replace(
      /import (\{.*\}) from "node:timers\/promises"/,
      (_, names: string) => `const ${names.replaceAll(" as ", ": ")} = virtualTimers`,
    );
}

/** Bundles the simulation with the product's code, so that the product gets virtual time and no global is patched. */
export async function loadSimulation(patches: Patch[] = []): Promise<typeof simulate> {
  const patched = patchedFiles([...ALWAYS, ...patches]);
  const product: Plugin = {
    name: "product",
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        if (!path.startsWith(SCAFFOLDS)) return undefined;
        return {
          contents: withVirtualImports(patched.get(path) ?? readFileSync(path, "utf8")),
          loader: "ts",
        };
      });
    },
  };
  const { outputFiles } = await build({
    entryPoints: [join(HERE, "simulate.ts")],
    inject: [join(HERE, "virtual.ts")],
    plugins: [product],
    bundle: true,
    packages: "external",
    platform: "node",
    format: "cjs",
    write: false,
  });
  const module = { exports: {} as { simulate: typeof simulate } };
  const load = compileFunction(outputFiles[0]?.text ?? "", ["module", "require"], { filename: "simulation" });
  load(module, createRequire(import.meta.url));
  return module.exports.simulate;
}
