import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import glob from "fast-glob";
import { expect, test } from "vitest";
import { MINIMUMS } from "../core/host/generate/packages.js";
import { packageRoot } from "../core/package-root.js";
import { run } from "./support/app.js";
import { tempDir } from "./support/cli.js";

const files = glob.sync("scaffolds/**/*.{ts,tsx}", { cwd: packageRoot, ignore: ["**/*.test.*"] });

test("nothing that a host receives needs a target past ES2016", async () => {
  const { stdout } = await run(packageRoot, "tsc", ["--target", "es2016"], {
    preferLocal: true,
    reject: false,
  });
  const errors = stdout.split("\n").filter((line) => line.includes(": error "));
  // Our own tooling does need a later one, which shows that the target was applied.
  expect(errors.length).toBeGreaterThan(0);
  expect(errors.filter((line) => line.startsWith("scaffolds/"))).toEqual([]);
});

test("it compiles against the oldest version of each package that a host may keep", async () => {
  const oldest = Object.entries(MINIMUMS).map(([name, { version }]) => [
    name,
    `~${[...version, 0, 0].slice(0, 3).join(".")}`,
  ]);
  const dependencies = {
    ...Object.fromEntries(oldest),
    esbuild: "~0.17.0",
    ioredis: "~5.3.0",
    "@libsql/client": "~0.7.0",
  };
  const top = tempDir({
    "app/package.json": { type: "module", dependencies },
    "app/tsconfig.json": {
      extends: join(packageRoot, "tsconfig.json"),
      include: ["scaffolds"],
      exclude: ["**/*.test.*"],
    },
  });
  const root = join(top, "app");
  // Every other package is ours, from one folder up.
  symlinkSync(join(packageRoot, "node_modules"), join(top, "node_modules"), "junction");
  cpSync(join(packageRoot, "scaffolds"), join(root, "scaffolds"), { recursive: true });
  await run(root, "npm", [
    "install",
    "--ignore-scripts",
    "--legacy-peer-deps",
    "--no-audit",
    "--prefer-offline",
  ]);
  const { stdout, exitCode } = await run(root, "tsc", [], { preferLocal: true, reject: false });
  expect([stdout, exitCode]).toEqual(["", 0]);
});

test("no last parameter is unused, which fails `next build` under its default lint rules", () => {
  const unused = /[(,]\s*_\w*\??(:[^,()]*)?\)/;
  expect(files.filter((file) => unused.test(readFileSync(join(packageRoot, file), "utf8")))).toEqual([]);
});
