import { expect, test } from "vitest";
import { withFlags } from "./questions.js";

test("--region wins over SES_REGION, which stays without it", () => {
  const env = { SES_REGION: "eu-west-1" };
  expect(withFlags(env, { region: "us-east-2" }).SES_REGION).toBe("us-east-2");
  expect(withFlags(env, {}).SES_REGION).toBe("eu-west-1");
});
