import type { SimulationReply } from "../../api.js";
import type { Layout } from "./layout.js";

/** The arm that an outcome names, or -1. */
export const armOf = (outcome: string): number =>
  outcome === "then" ? 0 : outcome === "else" ? 1 : /^[A-Z]$/.test(outcome) ? outcome.charCodeAt(0) - 65 : -1;

/** The keys of the nodes and edges that a simulated run went through. */
export function litPath({ nodes, edges }: Layout, { timeline, outcome: end }: SimulationReply): Set<string> {
  const outcomes = new Map(timeline.map(({ stepId, outcome }) => [stepId, outcome]));
  const lit = new Set<string>();
  let node = nodes[0];
  while (node) {
    const { key, kind, stepId = "" } = node;
    lit.add(key);
    if (end !== "completed" && stepId === timeline.at(-1)?.stepId) break;
    const leaving = edges.filter(({ from }) => from === key);
    const forks = kind === "step" && leaving.some(({ opensArm }) => opensArm);
    const edge = forks
      ? leaving.find(({ slot }) => slot.arm === armOf(outcomes.get(stepId) ?? ""))
      : leaving[0];
    node = nodes.find((other) => other.key === edge?.to);
    if (!edge || (node?.kind === "step" && !outcomes.has(node.stepId ?? ""))) break;
    lit.add(edge.key);
  }
  return lit;
}
