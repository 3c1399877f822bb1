import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import glob from "fast-glob";
import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { packageRoot } from "../core/package-root.js";

const LAYERS = ["skill", "actions", "editor", "core", "scaffolds"];

const imports = glob
  .sync(`{${LAYERS}}/**/*.{ts,tsx,mjs}`, { cwd: packageRoot, ignore: ["**/*.test.*"] })
  .flatMap((file) =>
    ts
      .preProcessFile(readFileSync(join(packageRoot, file), "utf8"), true, true)
      .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
      .map(({ fileName }) => ({
        from: file.split("/"),
        to: posix.join(posix.dirname(file), fileName).split("/"),
      })),
  );

const shown = (found) => found.map(({ from, to }) => `${from.join("/")} imports ${to.join("/")}`);

test("imports run one way", () => {
  expect(imports.length).toBeGreaterThan(100);
  expect(shown(imports.filter(({ from, to }) => LAYERS.indexOf(to[0]) < LAYERS.indexOf(from[0])))).toEqual(
    [],
  );
});

test("the runtime never imports the wiring", () => {
  const fromRuntime = imports.filter(({ from }) => from[0] === "scaffolds" && from[1] === "runtime");
  expect(fromRuntime.length).toBeGreaterThan(100);
  expect(shown(fromRuntime.filter(({ to }) => to[1] === "app"))).toEqual([]);
});

test("actions and the editor import a library only through its entry file", () => {
  const libraries = ["scanner", "migrate", "export", "check", "campaign"];
  const intoLibrary = imports.filter(
    ({ from, to }) => from[0] !== "core" && to[0] === "core" && libraries.includes(to[1]),
  );
  expect(intoLibrary.length).toBeGreaterThan(5);
  expect(shown(intoLibrary.filter(({ to }) => to[2] !== "index.js"))).toEqual([]);
});

test("one action never imports another", () => {
  const intoAnAction = imports.filter(
    ({ from, to }) => from[0] === "actions" && to[0] === "actions" && to.length > 2,
  );
  expect(shown(intoAnAction.filter(({ from, to }) => from[1] !== to[1]))).toEqual([]);
});
