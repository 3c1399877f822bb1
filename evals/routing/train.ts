import { featuresOf } from "../../skill/router/features.js";
import { matchRequest, normalise } from "../../skill/router/match.js";
import { LABELS, probabilitiesOf } from "../../skill/router/model.js";
import type { Labelled } from "./requests.js";

const PASSES = 40;
const RATE = 0.08;
/** Leaving features out at random keeps the model from leaning on any one word. */
const DROPOUT = 0.45;
/** A feature of one request alone says nothing about others. */
const LEAST_REQUESTS = 2;

/** Softmax regression by seeded gradient descent. Gives the text that `readModel` reads. */
export function train(requests: Labelled[]): string {
  const features = requests.map(({ request }) => {
    const text = normalise(request);
    return featuresOf(text, matchRequest(text));
  });
  const counts = new Map<string, number>();
  for (const feature of features.flat()) counts.set(feature, (counts.get(feature) ?? 0) + 1);
  const known = [...counts.keys()].filter((feature) => (counts.get(feature) ?? 0) >= LEAST_REQUESTS).sort();
  const weights = new Map(known.map((feature) => [feature, LABELS.map(() => 0)]));
  const rows = features.map((list) =>
    list.map((name) => weights.get(name)).filter((row) => row !== undefined),
  );

  let seed = 1;
  const random = (): number => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const steps = requests.length * PASSES;
  for (let step = 0; step < steps; step++) {
    const index = Math.floor(random() * requests.length);
    const kept = rows[index]?.filter(() => random() > DROPOUT) ?? [];
    for (const [label, probability] of probabilitiesOf(kept).entries()) {
      const error = probability - (LABELS[label] === requests[index]?.label ? 1 : 0);
      for (const row of kept) row[label] = (row[label] ?? 0) - RATE * (1 - step / steps) * error;
    }
  }
  // In use no feature is left out, so the weights shrink by the share that was.
  const tenths = (row: number[]): number[] => row.map((weight) => Math.round(weight * (1 - DROPOUT) * 10));
  const lines = [...weights]
    .filter(([, row]) => tenths(row).some((weight) => weight !== 0))
    .map(([feature, row]) => `${feature}\t${tenths(row).join(" ")}\n`);
  return `Written by \`npm run eval:routing\`. Tenths, for: ${LABELS.join(" ")}\n${lines.join("")}`;
}
