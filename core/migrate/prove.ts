import { messageOf } from "../../scaffolds/runtime/mail/errors.js";
import type { Data } from "../scanner/engines/engine.js";
import { compareDocuments } from "../templates/html/compare.js";
import type { Branch, Coverage, Walkable } from "./coverage.js";
import { candidates } from "./samples.js";
import type { Shape } from "./shape.js";

/** After this many samples, one is rendered only if it covers a new branch. */
const MAX_ROUTINE_SAMPLES = 60;

export interface ProofInput {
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

function branchesFor({ coverage, template }: ProofInput, data: Data): Set<Branch> {
  try {
    return coverage.branchesTaken(template, data);
  } catch {
    return new Set();
  }
}

/** Renders the old and the new template on the same samples, until every reachable branch is covered. */
export async function prove(input: ProofInput): Promise<Verdict> {
  const seen = new Set<Branch>();
  let samples = 0;
  for (const { data, always } of candidates(input.props)) {
    if (!always && input.coverage.branches.every((branch) => seen.has(branch))) break;
    const branches = branchesFor(input, data);
    if (!(always && samples < MAX_ROUTINE_SAMPLES) && [...branches].every((branch) => seen.has(branch)))
      continue;
    let expected: string;
    try {
      expected = await input.renderOld(data);
    } catch (error) {
      // A sample that breaks the old template proves nothing, so skip it. The first two, ordinary samples must render.
      if (samples < 2) return { samples, doubt: `The old template fails on sample data: ${lastLine(error)}` };
      continue;
    }
    const difference = compareDocuments(expected, await input.renderNew(data));
    if (difference) {
      const { where, expected: before, actual } = difference;
      const place = where.split(" > ").slice(-4).join(" > ");
      return {
        samples,
        doubt: `In ${place}, the old template gives ${JSON.stringify(before)} and the new one ${JSON.stringify(actual)}.`,
      };
    }
    samples++;
    for (const branch of branches) seen.add(branch);
  }
  const missed = input.coverage.branches.find((branch) => branch.writes && !seen.has(branch));
  if (!missed) return { samples };
  return {
    samples,
    doubt: `No sample made ${missed.text} ${missed.outcome === "one" ? "hold anything" : missed.outcome}, so that branch wasn't compared.`,
  };
}
