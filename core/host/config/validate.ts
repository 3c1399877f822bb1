// The editor runs this file in the browser: nothing below it may import from Node.
import type { Problem } from "../../../scaffolds/runtime/config/check.js";
import { configProblems, invalidConfig, jsonPath } from "../../../scaffolds/runtime/config/parse.js";
import {
  type Automation,
  automationSchema,
  type Config,
  configSchema,
} from "../../../scaffolds/runtime/config/schema.js";
import { explain } from "./explain.js";
import { misspeltKeys } from "./misspelt-keys.js";
import { walk } from "./walk.js";

/** Each "did you mean" compares hundreds of words, so only this many problems get one. */
const MAX_EXPLAINED = 200;

/** Every problem of a config, each with its JSON path and, where there is one, a "did you mean". */
export function findProblems(json: unknown): Problem[] {
  const problems = configProblems(json);
  const places = [...walk(configSchema, json)];
  const byPath = new Map(problems.length > 0 ? places.map((place) => [jsonPath(place.keys), place]) : []);
  const explained = problems.slice(0, MAX_EXPLAINED).map((problem) => {
    const place = byPath.get(problem.path);
    return place ? explain(problem, place, json) : problem;
  });
  return [...places.flatMap(misspeltKeys).slice(0, MAX_EXPLAINED), ...explained];
}

/** As `findProblems`, for one automation on its own: paths start at it, such as `steps[2].duration`. */
export function findAutomationProblems(json: unknown): Problem[] {
  const provider = { adapter: "resend", from: "hello@example.com" };
  return findProblems({ provider, automations: [json] }).map((problem) => ({
    ...problem,
    path: problem.path.replace(/^automations\[0\]\.?/, ""),
  }));
}

export function validConfig(json: unknown): Config {
  const problems = findProblems(json);
  if (problems.length > 0) throw invalidConfig(problems);
  return configSchema.parse(json);
}

export function validAutomation(json: unknown, source: string): Automation {
  const problems = findAutomationProblems(json);
  if (problems.length > 0) throw invalidConfig(problems, source);
  return automationSchema.parse(json);
}
