import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { misrouted, readRequests } from "../../evals/routing/requests.js";
import { train } from "../../evals/routing/train.js";
import { readModel } from "./model.js";
import { WEIGHTS_FILE } from "./route.js";

const weights = readFileSync(WEIGHTS_FILE, "latin1");
const [training, heldOut] = [readRequests("training"), readRequests("held-out")];

test("at least 95% of 150 requests that the model never saw are routed right", () => {
  const seen = new Set(training.map(({ request }) => request.toLowerCase()));
  expect(heldOut.filter(({ request }) => !seen.has(request.toLowerCase()))).toHaveLength(150);
  expect(misrouted(heldOut, readModel(weights)).length).toBeLessThanOrEqual(7);
});

test("the weights are what the training requests and the table give", () => {
  expect(train(training) === weights, "Run: npm run eval:routing").toBe(true);
});
