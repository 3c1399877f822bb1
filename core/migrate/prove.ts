import { messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { Data } from "../scanner/engines/engine.js";
import { compareDocuments } from "../templates/html/compare.js";
import type { Coverage, Side, Walkable } from "./coverage.js";
import { candidates } from "./samples.js";
import type { Shape } from "./shape.js";

/** Past this many, a sample is rendered only when it sends something a new way. */
const MAX_ROUTINE_SAMPLES = 60;

export interface Trial {
  props: Shape;
  template: Walkable;
  coverage: Coverage;
  renderOld(data: Data): Promise<string>;
  renderNew(data: Data): Promise<string>;
}

export interface Verdict {
  /** How many samples gave the same document. */
  samples: number;
  /** Why it isn't proven. */
  doubt?: string;
}

const lastLine = (error: unknown): string => messageOf(error).trim().split("\n").at(-1) ?? "";

function sidesOf({ coverage, template }: Trial, data: Data): Set<Side> {
  try {
    return coverage.sidesTaken(template, data);
  } catch {
    return new Set();
  }
}

/** Renders both on the same samples, until every condition and loop has gone each way that a sample can send it. */
export async function prove(trial: Trial): Promise<Verdict> {
  const seen = new Set<Side>();
  let samples = 0;
  for (const { data, always } of candidates(trial.props)) {
    if (!always && trial.coverage.sides.every((side) => seen.has(side))) break;
    const sides = sidesOf(trial, data);
    if (!(always && samples < MAX_ROUTINE_SAMPLES) && [...sides].every((side) => seen.has(side))) continue;
    let expected: string;
    try {
      expected = await trial.renderOld(data);
    } catch (error) {
      // Data that the old template can't take shows nothing either way, unless it can't take the usual data.
      if (samples < 2) return { samples, doubt: `The old template fails on sample data: ${lastLine(error)}` };
      continue;
    }
    const difference = compareDocuments(expected, await trial.renderNew(data));
    if (difference) {
      const { where, expected: before, actual } = difference;
      const place = where.split(" > ").slice(-4).join(" > ");
      return {
        samples,
        doubt: `In ${place}, the old template gives ${JSON.stringify(before)} and the new one ${JSON.stringify(actual)}.`,
      };
    }
    samples++;
    for (const side of sides) seen.add(side);
  }
  const missed = trial.coverage.sides.find((side) => side.writes && !seen.has(side));
  if (!missed) return { samples };
  return {
    samples,
    doubt: `No sample made ${missed.text} ${missed.way === "one" ? "hold anything" : missed.way}, so that branch wasn't compared.`,
  };
}
