import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../host/package-root.js";
import { compile, fixture, run } from "./support/app.js";
import { read, tempDir, writeFiles } from "./support/cli.js";
import {
  expectMistakesNotToCompile,
  expectTrialDelivered,
  generateTrial,
  writeLoadData,
} from "./support/trial.js";

test("the packed CLI, installed elsewhere, takes an Express app to a delivered sequence", async () => {
  const tools = tempDir({ "package.json": {} });
  const packed = await run(packageRoot, "npm", [
    "pack",
    "--json",
    "--ignore-scripts",
    "--pack-destination",
    tools,
  ]);
  const [{ filename, files }] = JSON.parse(packed.stdout);
  expect(files.filter(({ path }) => /\.test\.|^tests\/|fixtures/.test(path))).toEqual([]);
  await run(tools, "npm", ["install", "--no-audit", "--no-fund", `./${filename}`]);

  const root = fixture("express");
  const bin = join(tools, "node_modules/.bin/email-automater");
  const { instructions } = await generateTrial(
    async (args, input) => JSON.parse((await run(root, bin, [...args, "--json"], { input })).stdout),
    ["--delay", "inline"],
  );
  const lines = instructions[0].split("\n").slice(1).join("\n");
  writeFiles(root, {
    "src/server.ts": read(root, "src/server.ts").replace("app.use(", `${lines}\napp.use(`),
  });
  writeLoadData(root, "src/lib/automations.ts");
  await expectMistakesNotToCompile(root, ".js");
  expect(await compile(root)).toBe("");
  await expectTrialDelivered(root);
});
