import { createHmac } from "node:crypto";
import { expect, test } from "vitest";
import { signToken, unsubscribeHeaders, unsubscribeLink, unsubscribeSecrets, verifyToken } from "./token.js";

const claim = { address: "zoë@example.com", issuedAt: 1_700_000_000_000, topic: "tips" };
const env = { UNSUBSCRIBE_SECRET: "secret", UNSUBSCRIBE_BASE_URL: "https://example.com/unsubscribe" };

function handMade(json) {
  const payload = Buffer.from(json).toString("base64url");
  return `${payload}.${createHmac("sha256", "secret").update(payload).digest("base64url")}`;
}

test("the link and its headers keep their format, since old mail holds them", () => {
  const token = handMade('{"v":1,"address":"zoë@example.com","issuedAt":1700000000000,"topic":"tips"}');
  const link = `https://example.com/unsubscribe?t=${token}`;
  expect(unsubscribeLink(env, claim)).toBe(link);
  expect(verifyToken(token, ["secret"])).toEqual(claim);
  expect(unsubscribeHeaders(link)).toEqual({
    "List-Unsubscribe": `<${link}>`,
    "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
  });
});

test("a base URL keeps its own query", () => {
  expect(unsubscribeLink({ ...env, UNSUBSCRIBE_BASE_URL: "https://example.com/u?a=1" }, claim)).toContain(
    "?a=1&t=",
  );
});

test.each([
  { UNSUBSCRIBE_SECRET: "" },
  { UNSUBSCRIBE_BASE_URL: undefined },
  { UNSUBSCRIBE_BASE_URL: "example.com/u" },
])("there is no link with %j", (change) =>
  expect(unsubscribeLink({ ...env, ...change }, claim)).toBeUndefined(),
);

test("a former secret stays valid", () => {
  const token = signToken(claim, "old");
  expect(verifyToken(token, unsubscribeSecrets(env))).toBeUndefined();
  expect(verifyToken(token, unsubscribeSecrets({ ...env, UNSUBSCRIBE_SECRET_PREVIOUS: "old" }))).toEqual(
    claim,
  );
});

test("any changed character, an empty secret and a payload of another shape are refused", () => {
  const token = signToken(claim, "secret");
  const changed = [...token].map(
    (was, at) => token.slice(0, at) + (was === "A" ? "B" : "A") + token.slice(at + 1),
  );
  const shapes = ["{", "null", '{"v":1}', '{"v":2,"address":"a@example.com","issuedAt":1}'].map(handMade);
  const bad = [...changed, ...shapes, "", `${token}.x`, signToken(claim, "")];
  expect(bad.filter((text) => verifyToken(text, ["secret", ""]))).toEqual([]);
});
