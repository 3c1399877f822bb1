// `npm run eval:routing` trains the router's model again, writes it, and says how often it is right.
import { writeFileSync } from "node:fs";
import { readModel } from "../../skill/router/model.js";
import { WEIGHTS_FILE } from "../../skill/router/route.js";
import { misrouted, readRequests } from "./requests.js";
import { train } from "./train.js";

const FOLDS = 5;

function report(name: string, wrong: number, all: number): void {
  console.log(`${name}: ${all - wrong} of ${all}, ${(100 - (100 * wrong) / all).toFixed(1)}%`);
}

const training = readRequests("training");
const weights = train(training);
writeFileSync(WEIGHTS_FILE, weights);

const missed = Array.from({ length: FOLDS }, (_, fold) => {
  const model = readModel(train(training.filter((_, index) => index % FOLDS !== fold)));
  return misrouted(
    training.filter((_, index) => index % FOLDS === fold),
    model,
  );
});
report("training requests, each by a model that didn't see it", missed.flat().length, training.length);

const heldOut = readRequests("held-out");
report("held-out requests", misrouted(heldOut, readModel(weights)).length, heldOut.length);
report("the same, by the table alone", misrouted(heldOut, () => undefined).length, heldOut.length);
