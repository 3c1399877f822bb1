import { ROUTED_ACTIONS, type RoutedAction } from "./signals.js";

export const LABELS = [...ROUTED_ACTIONS, "none"] as const;

/** A linear model: a feature's weight for each of `LABELS`, where it knows the feature. */
export type Model = (feature: string) => ArrayLike<number> | undefined;

export interface Guess {
  label: RoutedAction | "none";
  probability: number;
}

/** Each line of the text is a feature, a tab, and its weights in tenths. A request needs too few to parse them all. */
export function readModel(text: string): Model {
  return (feature) => {
    const start = text.indexOf(`\n${feature}\t`);
    if (start < 0) return undefined;
    const weights = text.slice(start + feature.length + 2, text.indexOf("\n", start + 1));
    return weights.split(" ").map((weight) => Number(weight) / 10);
  };
}

export function probabilitiesOf(rows: ArrayLike<number>[]): number[] {
  const scores = LABELS.map((_, label) => rows.reduce((sum, row) => sum + (row[label] ?? 0), 0));
  const top = Math.max(...scores);
  const odds = scores.map((score) => Math.exp(score - top));
  const total = odds.reduce((sum, value) => sum + value);
  return odds.map((value) => value / total);
}

export function guess(model: Model, features: string[]): Guess {
  const probabilities = probabilitiesOf(features.map(model).filter((row) => row !== undefined));
  const probability = Math.max(...probabilities);
  return { label: LABELS[probabilities.indexOf(probability)] ?? "none", probability };
}
