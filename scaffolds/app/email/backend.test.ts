import { expect, test } from "vitest";
import { signToken } from "../../runtime/consent/token.js";
import { defineAutomations } from "./backend.js";

test("the routes read the environment that the app gave", async () => {
  const { handleRequest } = defineAutomations({ env: { UNSUBSCRIBE_SECRET: "given" }, log: () => {} });
  const status = async (secret) => {
    const token = signToken({ address: "ada@example.com", issuedAt: 0 }, secret);
    return (await handleRequest(new Request(`http://localhost/api/automations/unsubscribe?t=${token}`)))
      .status;
  };
  expect([await status("given"), await status("other")]).toEqual([200, 401]);
});
