import { expect, test } from "vitest";
import { compile, fixture, installShared, run } from "./support/app.js";
import { cli } from "./support/cli.js";
import {
  expectMistakesNotToCompile,
  expectTrialDelivered,
  generateTrial,
  writeLoadData,
} from "./support/trial.js";

test("a Next.js app's production build delivers a sequence across a restart", async () => {
  const root = fixture("next");
  await generateTrial(
    async (args, input) => expect((await cli(root, [...args, "--no-install"], { input })).stderr).toBe(""),
    ["--delay", "inline"],
  );
  await installShared(root);
  writeLoadData(root, "src/lib/automations.ts");
  await expectMistakesNotToCompile(root, "");
  const build = await run(root, "npm", ["run", "build"]);
  expect(build.all).not.toMatch(/warning/i);
  expect(await compile(root)).toBe("");
  await expectTrialDelivered(root);
});
