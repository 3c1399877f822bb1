import { readFileSync } from "node:fs";
import { intentOf } from "../../skill/router/intent.js";
import { LABELS, type Model } from "../../skill/router/model.js";

export interface Labelled {
  label: (typeof LABELS)[number];
  request: string;
}

/** Each line is a label, a tab and a request. */
export function readRequests(name: "training" | "held-out"): Labelled[] {
  const lines = readFileSync(new URL(`${name}.tsv`, import.meta.url), "utf8")
    .trim()
    .split("\n");
  return lines.map((line) => {
    const [given, request] = line.split("\t");
    const label = LABELS.find((known) => known === given);
    if (!label || !request) throw new Error(`${name}.tsv has a line with no label or no request: ${line}`);
    return { label, request };
  });
}

export function misrouted(requests: Labelled[], model: Model): Labelled[] {
  return requests.filter(({ label, request }) => (intentOf(request, model)?.action ?? "none") !== label);
}
