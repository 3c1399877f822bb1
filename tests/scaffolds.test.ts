import { readFileSync } from "node:fs";
import { join } from "node:path";
import glob from "fast-glob";
import { expect, test } from "vitest";
import { packageRoot } from "../host/package-root.js";
import { run } from "./support/app.js";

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

test("no last parameter is unused, which fails `next build` under its default lint rules", () => {
  const unused = /[(,]\s*_\w*\??(:[^,()]*)?\)/;
  expect(files.filter((file) => unused.test(readFileSync(join(packageRoot, file), "utf8")))).toEqual([]);
});
