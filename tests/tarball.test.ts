import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../host/package-root.js";
import { compile, fixture, run } from "./support/app.js";
import { tempDir } from "./support/cli.js";
import {
  expectMistakesNotToCompile,
  expectOwnCsrfCheck,
  expectTrialDelivered,
  finishTrial,
  generateTrial,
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
  expect(instructions).toEqual([]);
  expect(JSON.parse((await run(root, bin, ["status", "--json"])).stdout).generated.upgradeWaiting).toBe(
    false,
  );
  await finishTrial(root);
  await expectMistakesNotToCompile(root, ".js");
  expect(await compile(root)).toBe("");
  await expectTrialDelivered(root, { also: expectOwnCsrfCheck });
});
